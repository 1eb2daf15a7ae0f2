//! What the people and the banks do, as the dice decide.

mod administrator;
mod bank;
mod learner;
mod operator;

pub use self::{
    administrator::administrator,
    learner::learner,
    operator::{operator, payer_by_hand},
};
