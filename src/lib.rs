//! Quoin lets a Cornerstone learning portal take payments through providers that it lacks.
//!
//! It is a program, not a library: its contract is its commands, routes and settings.

mod app;
mod cli;
mod cluster;
mod config;
mod cornerstone;
mod demo;
mod export;
#[cfg(any(test, fuzzing))]
mod fuzzing;
mod language;
mod money;
mod notices;
mod operators;
mod outbound;
mod payments;
mod providers;
mod refunds;
mod service;
mod signing;
mod state;
mod store;
mod tasks;
mod telemetry;
mod text;
mod turns;
mod web;
mod worker;

pub use cli::main;
#[cfg(fuzzing)]
pub use fuzzing::fuzz;
