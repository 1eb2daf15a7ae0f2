//! A throwaway authority, and its certificate for `localhost`.

use std::process::Command;

use tempfile::TempDir;

use super::process::finish;

pub struct Certificates(TempDir);

impl Certificates {
    pub fn new() -> Self {
        let folder = TempDir::new().unwrap();
        for rest in [
            "-subj /CN=authority -keyout ca.key -out ca.pem",
            "-subj /CN=localhost -keyout server.key -out server.pem -CA ca.pem -CAkey ca.key \
             -addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE",
        ] {
            let arguments = format!(
                "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 {rest}"
            );
            let made = finish(
                Command::new("openssl").args(arguments.split_whitespace()).current_dir(&folder),
                b"",
            );
            assert!(made.ok, "{}", made.err);
        }
        Self(folder)
    }

    /// Of `ca.pem`, `server.pem` or `server.key`.
    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }
}
