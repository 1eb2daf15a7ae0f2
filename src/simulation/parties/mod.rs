//! What the people, the banks and the providers do, as the dice decide.

mod administrator;
mod bank;
mod learner;
mod operator;
mod provider;

pub use self::{
    administrator::administrator,
    learner::{learner, second_tab},
    operator::{operator, payer_by_hand},
    provider::providers,
};
