//! Every integration test, in one executable.

mod checkout;
mod deadlines;
mod demo;
mod intake;
mod refunds;
mod service;
mod settings;
mod support;
mod vectors;
mod webhooks;
