//! Runs `quoin demo`.

use std::path::Path;

use super::process::{Running, command, free_port};

/// The demo, and the address of its portal.
pub async fn start(folder: &Path) -> (Running, String) {
    let address = format!("127.0.0.1:{}", free_port());
    let mut demo = command(&["demo", "--listen", &address]);
    let mut demo = Running::start(demo.env_remove("DATABASE_URL"), folder.join("log"));
    let home = format!("http://{address}/");
    demo.wait_until_serving(&home).await;
    (demo, home)
}
