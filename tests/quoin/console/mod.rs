//! The operators' console.

mod access;
mod actions;
mod cases;
mod confirming;
mod finding;
mod proxies;
mod setup;
