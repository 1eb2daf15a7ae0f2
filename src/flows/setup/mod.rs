//! Taking an account from its settings to a proven portal.

pub mod checklist;
mod grounds;
pub mod refusals;
pub mod report;
pub mod steps;
pub mod upkeep;
pub mod values;
