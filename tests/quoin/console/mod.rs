//! The operators' console.

mod access;
mod actions;
mod finding;
