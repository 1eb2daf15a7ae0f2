//! The adapter kind, `quoin try-adapter`, and the example.

mod example;
