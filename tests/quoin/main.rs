//! Every integration test, in one executable.

mod cashfree;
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
