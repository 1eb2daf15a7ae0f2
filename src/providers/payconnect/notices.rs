//! PayConnect's notices, and the answers that it expects.

use axum::http::StatusCode;
use serde::Deserialize;
use serde_json::{Value, json};

use super::signature::Verifier;
use crate::{
    ids::OrderRef,
    providers::{BadNotice, News, Notice, Verdict},
    text,
};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Payload {
    charge_reference: OrderRef,
    auth_code: Option<String>,
    retrieval_reference: String,
    result: String,
    timestamp: String,
    payment_type: PaymentType,
    signature: String,
}

#[derive(Clone, Copy, Deserialize, strum::Display)]
#[serde(rename_all = "UPPERCASE")]
#[strum(serialize_all = "UPPERCASE")]
enum PaymentType {
    Charge,
    Refund,
}

pub fn read(verifiers: &[Verifier], body: &[u8]) -> Result<Notice, BadNotice> {
    let Payload {
        charge_reference: order,
        auth_code,
        retrieval_reference,
        result,
        timestamp,
        payment_type,
        signature,
    } = serde_json::from_slice(body).map_err(|_| BadNotice::Malformed)?;
    let auth_code = auth_code.unwrap_or_default();
    let signed = [order.as_str(), &auth_code, &retrieval_reference, &result, &timestamp].concat();
    if !verifiers.iter().any(|verifier| verifier.verifies(&signed, &signature)) {
        return Err(BadNotice::Forged);
    }

    // The values are signed with no separator, so only their shapes fix where each one ends.
    // An order's suffix must not pass for the start of the code.
    let takes_a_suffix = auth_code
        .strip_prefix(OrderRef::SUFFIX_MARK)
        .is_some_and(|rest| rest.starts_with(char::is_numeric));
    let in_shape = text::is_id(&order)
        && (auth_code.is_empty() || text::is_id(&auth_code) && !takes_a_suffix)
        && retrieval_reference.parse::<uuid::fmt::Hyphenated>().is_ok()
        && timestamp.len() == 14
        && timestamp.bytes().all(|b| b.is_ascii_digit());
    let verdict = match (in_shape, result.as_str()) {
        (true, "SUCCESS") => Verdict::Succeeded,
        (true, "FAIL") => Verdict::Failed,
        (true, "CLOSED") => Verdict::Closed,
        _ => {
            return Ok(Notice {
                summary: format!("Notice {payment_type}"),
                news: News::Misshapen { order },
            });
        }
    };
    let id = retrieval_reference.to_ascii_lowercase();
    let summary = format!("Notice {payment_type} {result}, {id}, dated {timestamp}");
    let news = match payment_type {
        PaymentType::Charge => News::ChargeWithoutAmount { order, id, verdict },
        PaymentType::Refund => News::RefundWithoutAmount { order, id, verdict },
    };
    Ok(Notice { summary, news })
}

pub fn acknowledgement(status: StatusCode, cause: &str) -> Value {
    let (code, description) = match status {
        StatusCode::OK => ("0000", "success"),
        StatusCode::BAD_REQUEST => ("0001", cause),
        StatusCode::UNAUTHORIZED => ("0002", cause),
        StatusCode::CONFLICT => ("0003", cause),
        _ => ("0009", cause),
    };
    json!({ "errorCode": code, "errorDescription": description })
}
