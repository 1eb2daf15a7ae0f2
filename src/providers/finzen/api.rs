//! Finzen's two calls and its callback.

use std::{net::IpAddr, num::NonZeroU32};

use async_trait::async_trait;
use reqwest::{RequestBuilder, header::CONTENT_TYPE};
use secrecy::ExposeSecret;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::{Finzen, Method, signature::Signed};
use crate::{
    money::{Amount, Currency, Money},
    providers::{
        BadNotice, Call, Fault, Lookups, NewOrder, News, Notice,
        call::Limit,
        contact::Contact,
        json::{self, Text},
        qr,
    },
    state::{Attempt, ChargeReport, Claim, Opened, Order, OrderReport},
    text,
};

const STATUS_CALLS_PER_MINUTE: NonZeroU32 = NonZeroU32::new(7).unwrap();

/// In the order of Finzen's table, which is also the order of signing.
#[derive(Serialize)]
struct Init<'a> {
    order_id: &'a str,
    store_id: &'a str,
    #[serde(serialize_with = "json::number")]
    amount: Amount,
    currency: Currency,
    payment_mode: &'static str,
    payment_method: Method,
    product_type: &'static str,
    product_name: &'a str,
    customer: Customer,
    customer_ip: IpAddr,
    callback_url: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    signature: Option<String>,
}

#[derive(Serialize)]
struct Customer {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    email: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mobile: Option<String>,
}

#[derive(Deserialize)]
struct Wrapper {
    status: bool,
    data: Box<RawValue>,
}

#[derive(Deserialize)]
struct Initialised {
    transaction_id: Text,
    redirect_url: String,
}

#[derive(Deserialize)]
struct Callback {
    transaction: Box<RawValue>,
}

#[derive(Deserialize)]
struct Transaction {
    payment_id: Text,
    status: Status,
    order: OrderPart,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
enum Status {
    Initialized,
    Success,
    Failed,
    Dropped,
    #[serde(other)]
    Other,
}

#[derive(Deserialize)]
struct OrderPart {
    order_id: Text,
    gross_amount: Option<Amount>,
    currency: Option<Currency>,
}

impl Finzen {
    pub(super) async fn initialise(
        &self,
        call: &Call<'_>,
        new: &NewOrder<'_>,
    ) -> Result<Opened, Fault> {
        let Contact { name, email, phone } = Contact::of(new);
        let mobile = phone.map(|phone| phone.trim_start_matches("+91").to_owned());
        let init = Init {
            order_id: &new.order.reference,
            store_id: &self.store_id,
            amount: new.purchase.amount,
            currency: new.purchase.currency,
            payment_mode: "seamless",
            payment_method: self.method,
            product_type: "digital",
            product_name: &self.product_name,
            customer: Customer {
                name,
                email,
                mobile: mobile.filter(|mobile| !mobile.starts_with('+')),
            },
            customer_ip: new.buyer_address,
            callback_url: &new.notify_url,
            signature: None,
        };
        let body = self
            .signed(init)
            .ok_or_else(|| Fault::NotSent("the request could not be signed".into()))?;
        let request = call
            .request(reqwest::Method::POST, &format!("{}/payment/transaction/init", self.api_url));
        let data = self
            .send(
                call,
                "create_order",
                None,
                request.header(CONTENT_TYPE, "application/json").body(body),
            )
            .await?;

        let unusable = || Fault::Unknown("the answer has no usable id, UPI link or image".into());
        let Initialised { transaction_id: Text(id), redirect_url } =
            serde_json::from_str(data.get()).map_err(|_| unusable())?;
        let handoff = qr::handoff(&redirect_url, Some("upi"))
            .filter(|_| text::fits_a_path(&id))
            .ok_or_else(unusable)?;
        Ok(Opened { provider_id: Some(id), handoff: Some(handoff) })
    }

    fn signed(&self, mut init: Init) -> Option<String> {
        init.signature =
            Some(Signed::parse(&serde_json::to_string(&init).ok()?)?.sign(self.secrets.first()?));
        serde_json::to_string(&init).ok()
    }

    /// Finzen documents no errors, so nothing but a success proves anything.
    async fn send(
        &self,
        call: &Call<'_>,
        operation: &'static str,
        limit: Option<Limit>,
        request: RequestBuilder,
    ) -> Result<Box<RawValue>, Fault> {
        let request = request
            .header("MerchantId", &self.merchant_id)
            .header("AccessToken", self.access_token.expose_secret());
        let reply = call.send(operation, limit, request).await?;
        match serde_json::from_slice(&reply.body) {
            Ok(Wrapper { status: true, data }) if reply.status.is_success() => Ok(data),
            _ if operation == "create_order" => Err(Fault::unopened(&reply)),
            _ => Err(reply.status.into()),
        }
    }

    /// Names are not signed, so a callback can be relabelled. It is only a prompt to ask.
    pub(super) fn read_callback(&self, body: &[u8]) -> Result<Notice, BadNotice> {
        let Callback { transaction } =
            serde_json::from_slice(body).map_err(|_| BadNotice::Malformed)?;
        if !Signed::parse(transaction.get()).ok_or(BadNotice::Malformed)?.verifies(&self.secrets) {
            return Err(BadNotice::Forged);
        }
        let Ok(Transaction { payment_id: Text(id), status, order }) =
            serde_json::from_str(transaction.get())
        else {
            return Ok(Notice { summary: "Callback".into(), news: News::Unreadable });
        };
        let id = Some(id).filter(|id| text::fits_a_path(id));
        let claim = id.clone().filter(|_| status == Status::Success).map(|id| Claim::Charge { id });
        let news = News::Order {
            order: Some(order.order_id.0.into()),
            charge_id: None,
            provider_id: id,
            claim,
        };
        Ok(Notice { summary: format!("Callback: {status:?}"), news })
    }
}

#[async_trait]
impl Lookups for Finzen {
    async fn look_up(&self, call: &Call, order: &Order) -> Result<OrderReport, Fault> {
        let unknown = |cause: &str| Fault::Unknown(cause.to_owned());
        let id = order
            .provider_id
            .as_deref()
            .ok_or_else(|| unknown("its transaction id never arrived"))?;
        let limit = Limit {
            scope: format!("{}/{id}", self.merchant_id),
            per_minute: STATUS_CALLS_PER_MINUTE,
            urgency: call.urgency,
        };
        let request = call.request(
            reqwest::Method::GET,
            &format!("{}/payment/transaction/{id}/status", self.api_url),
        );
        let data = self.send(call, "get_order", Some(limit), request).await?;
        if self.verify_status_signature
            && !Signed::parse(data.get()).is_some_and(|data| data.verifies(&self.secrets))
        {
            return Err(unknown("the status has a wrong signature"));
        }
        let found: Transaction =
            serde_json::from_str(data.get()).map_err(|_| unknown("the status is unreadable"))?;
        if order.reference != *found.order.order_id.0 {
            return Err(unknown("the status is about another order"));
        }
        Ok(match found.status {
            Status::Success => {
                let (amount, currency) = (found.order.gross_amount.zip(found.order.currency))
                    .ok_or_else(|| unknown("the status has no amount or no currency"))?;
                let money = Money { amount, currency };
                OrderReport::Paid {
                    money,
                    charges: vec![ChargeReport { id: found.payment_id.0, money }],
                }
            }
            Status::Failed | Status::Dropped if self.failure_is_final => OrderReport::Closed,
            Status::Failed | Status::Dropped => OrderReport::Unpaid(Attempt::Failed),
            Status::Initialized => OrderReport::Unpaid(Attempt::None),
            Status::Other => OrderReport::Unpaid(Attempt::Unseen),
        })
    }
}
