//! Quoin lets a Cornerstone learning portal take payments through providers that it lacks.
//!
//! It is a program, not a library: its contract is its commands, routes and settings.

mod app;
mod books;
mod cli;
mod config;
mod cornerstone;
mod flows;
#[cfg(any(test, fuzzing))]
mod fuzzing;
mod ids;
mod money;
mod outbound;
mod providers;
mod signing;
#[cfg(test)]
mod simulation;
mod state;
mod store;
mod text;
mod web;

/// A package adds its commit's time, so that each has a higher version than the last.
const VERSION: &str = match option_env!("QUOIN_VERSION") {
    Some(of_package) => of_package,
    None => env!("CARGO_PKG_VERSION"),
};

pub use cli::main;
#[cfg(fuzzing)]
pub use fuzzing::fuzz;
