//! Razorpay and Hyperswitch, against stand-ins that keep state.

mod both;
mod hyperswitch;
mod razorpay;

use crate::support::HostedShop as Shop;
