//! Every integration test, in one executable.

mod browser;
mod cashfree;
mod checkout;
mod console;
mod deadlines;
mod demo;
mod every_provider;
mod explain;
mod export;
mod faults;
mod finzen;
mod host;
mod intake;
mod limits;
mod money;
mod notifications;
mod outages;
mod payconnect;
mod privacy;
mod refunds;
mod released;
mod service;
mod settings;
mod support;
mod vectors;
mod webhooks;
