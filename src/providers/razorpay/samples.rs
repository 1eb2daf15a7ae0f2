//! Every sample in Razorpay's documented shapes must be read, and read rightly.

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::{
    api::{Collection, sorted, wait_after},
    disputes::DisputeEntity,
    links::{Found, LinkEntity},
    listing::ReportRow,
    notices,
    payments::PaymentEntity,
    refunds::RefundEntity,
};
use crate::{
    outbound::Reply,
    providers::{Fault, Incoming, News},
};

fn samples(part: &str, count: usize) -> Map<String, Value> {
    let all: Value =
        serde_json::from_str(include_str!("../../../tests/vectors/razorpay-samples.json")).unwrap();
    let samples = all[part].as_object().unwrap().clone();
    assert_eq!(samples.len(), count);
    samples
}

#[test]
fn every_answer_parses() {
    fn fault<T: DeserializeOwned>(body: &Value) -> Option<String> {
        serde_json::from_str::<T>(&body.to_string()).err().map(|error| error.to_string())
    }
    for (name, body) in samples("answers", 17) {
        let fault = match name.as_str() {
            "find_link" | "find_link_none" => fault::<Found>(&body),
            "fetch_payment" => fault::<PaymentEntity>(&body),
            "order_payments" | "probe" | "list_payments" => {
                fault::<Collection<PaymentEntity>>(&body)
            }
            "create_refund" | "fetch_refund" => fault::<RefundEntity>(&body),
            "payment_refunds" | "list_refunds" => fault::<Collection<RefundEntity>>(&body),
            "list_disputes" => fault::<Collection<DisputeEntity>>(&body),
            "settlement_report" => fault::<Collection<ReportRow>>(&body),
            _ => fault::<LinkEntity>(&body),
        };
        assert_eq!(fault, None, "{name}");
    }
}

#[test]
fn no_error_that_may_mean_done_is_a_refusal() {
    for (name, sample) in samples("errors", 13) {
        let (status, body): (u16, Value) = serde_json::from_value(sample).unwrap();
        let (status, body) = (status.try_into().unwrap(), body.to_string().into());
        let reply = Reply { status, headers: Default::default(), body, cut_short: false };
        let is_right = match (name.as_str(), sorted::<Value>(&reply)) {
            ("bad_keys", sorted) => matches!(sorted, Err(Fault::KeysRefused(_))),
            ("throttled", _) => wait_after(&reply).is_ok(),
            ("test_links_used_up", _) => wait_after(&reply).is_err(),
            (name, Ok(Err(rejection))) => {
                rejection.may_be_duplicate()
                    == (name.contains("duplicate") || name.contains("_key_"))
            }
            _ => false,
        };
        assert!(is_right, "{name}");
    }
}

#[test]
fn every_notice_names_its_order_and_claims_only_money_that_moved() {
    for (name, body) in samples("notices", 12) {
        let body = body.to_string();
        let incoming = Incoming {
            provider: &"r".into(),
            headers: &Default::default(),
            body: body.as_bytes(),
            at: Default::default(),
        };
        match notices::read(&incoming).news {
            News::Order { order, claim, .. } => {
                assert_eq!(order.as_deref(), Some("P0TEST00000000000001"), "{name}");
                let is_idle = ["cancelled", "expired", "authorized", "payment.failed"]
                    .iter()
                    .any(|end| name.ends_with(end));
                assert_eq!(claim.is_none(), is_idle, "{name}");
            }
            News::Settlement(payout) => assert_eq!(payout.settled.unwrap().to_string(), "964.11"),
            _ => panic!("{name} is not understood"),
        }
    }
}
