//! What a real host does to the service, and what `quoin check` finds before a payment does.

mod check;
mod database;
mod deployment;
mod download;
mod init;
mod network;
mod process;
mod reloading;
mod secrets;
