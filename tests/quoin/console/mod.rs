//! The operators' console.

mod access;
mod actions;
mod cases;
mod confirming;
pub mod finding;
mod proxies;
