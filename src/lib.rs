//! Quoin lets a Cornerstone learning portal take payments through providers that it lacks.
//!
//! It is a program, not a library: its contract is its commands, routes and settings.

mod config;
mod cornerstone;
mod money;
mod signing;
mod state;
mod store;
mod text;
