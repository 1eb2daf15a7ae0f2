//! What the people, the banks and the providers do, as the dice decide.

mod administrator;
mod bank;
mod clerk;
mod learner;
mod operator;
mod provider;

pub use self::{
    administrator::administrator,
    clerk::clerk,
    learner::{learner, second_tab},
    operator::{operator, payer_by_hand},
    provider::providers,
};
