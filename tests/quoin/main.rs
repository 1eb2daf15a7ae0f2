//! Every integration test, in one executable.

mod cashfree;
mod checkout;
mod deadlines;
mod demo;
mod every_provider;
mod finzen;
mod intake;
mod payconnect;
mod refunds;
mod service;
mod settings;
mod support;
mod vectors;
mod webhooks;
