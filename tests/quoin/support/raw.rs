//! Requests written byte by byte, which may stop halfway.

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use super::World;

pub async fn send_raw(world: &World, start: &str) -> TcpStream {
    let mut stream =
        TcpStream::connect(world.quoin.url.trim_start_matches("http://")).await.unwrap();
    stream.write_all(start.as_bytes()).await.unwrap();
    stream
}

/// Whatever comes before Quoin hangs up.
pub async fn last_words(mut stream: TcpStream) -> String {
    let mut reply = Vec::new();
    let _ =
        tokio::time::timeout(std::time::Duration::from_secs(60), stream.read_to_end(&mut reply))
            .await
            .unwrap();
    String::from_utf8_lossy(&reply).into()
}
