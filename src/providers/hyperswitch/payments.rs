//! Creating, reading and cancelling payments, each under its order's reference.

use async_trait::async_trait;
use reqwest::header::ACCEPT_LANGUAGE;
use serde::de::IgnoredAny;
use serde_json::json;

use super::{UNITS, api::Api, status::PaymentEntity};
use crate::{
    providers::{Call, Closing, Fault, Lookups, NewOrder, link},
    state::{Opened, Order, OrderReport},
};

const SHORTEST_SESSION_SECONDS: i64 = 60;
const LANGUAGES: &str = "en-GB fr-BE zh-Hant ar ca de en es fr he it ja nl pl pt ru sv zh";

/// Its page shows English for any tag that it does not know, `de-DE` included.
fn language(locale: Option<&str>) -> &'static str {
    let locale = locale.unwrap_or_default().replace('_', "-").to_lowercase();
    let locale =
        if ["zh-tw", "zh-hk", "zh-mo"].contains(&locale.as_str()) { "zh-hant" } else { &locale };
    let fits = |tag: &&str| format!("{locale}-").starts_with(&format!("{}-", tag.to_lowercase()));
    LANGUAGES.split(' ').find(fits).unwrap_or("en")
}

impl Api {
    pub async fn open(&self, call: &Call<'_>, new: &NewOrder<'_>) -> Result<Opened, Fault> {
        let payment = self.create_or_find(call, new).await?;
        // One made before the database was restored may be used, or about to end.
        let is_payable =
            payment.is_untried() && payment.link_end(new.order) >= new.purchase.window().cutoff();
        if is_payable && payment.money() != new.purchase.money() {
            return Err(Fault::Refused("the payment that came back is for another amount".into()));
        }
        Ok(match payment.payment_link {
            Some(own) if is_payable => Opened {
                provider_id: Some(own.payment_link_id.0),
                handoff: Some(link::handoff(Some(own.link), &self.url)?),
            },
            _ => Opened { provider_id: None, handoff: None },
        })
    }

    /// A repeated id is refused, so no try can make a second payment.
    async fn create_or_find(
        &self,
        call: &Call<'_>,
        new: &NewOrder<'_>,
    ) -> Result<PaymentEntity, Fault> {
        let NewOrder { order, purchase, .. } = new;
        let seconds_left = (purchase.deadline - call.now()).num_seconds();
        let mut body = json!({
            "payment_id": order.reference,
            "amount": UNITS.count(purchase.money()).ok_or_else(Fault::inexact)?,
            "currency": purchase.currency,
            "profile_id": self.profile_id,
            "payment_link": true,
            "capture_method": "automatic",
            "session_expiry": seconds_left.max(SHORTEST_SESSION_SECONDS),
            "return_url": new.return_url,
            "description": format!("Order {}", purchase.reference),
            "metadata": { "cornerstone_id": purchase.unique_id },
        });
        if let Some(is_wanted) = self.three_d_secure {
            body["authentication_type"] = if is_wanted { "three_ds" } else { "no_three_ds" }.into();
        }
        let request = self
            .post(call, "/payments", &body)
            .header(ACCEPT_LANGUAGE, language(purchase.locale.as_deref()));
        match self.send::<PaymentEntity>(call, "create_payment", request).await {
            Ok(Ok(payment)) => payment.checked(order),
            Ok(Err(rejection)) if rejection.is_duplicate() => self.payment(call, order).await,
            Ok(Err(rejection)) => Err(rejection.refusing_order()),
            Err(unknown @ Fault::Unknown(_)) => self.payment(call, order).await.or(Err(unknown)),
            Err(other) => Err(other),
        }
    }

    pub async fn payment(&self, call: &Call<'_>, order: &Order) -> Result<PaymentEntity, Fault> {
        let path = format!("/payments/{}?force_sync=true", order.reference);
        let payment =
            self.send::<PaymentEntity>(call, "get_payment", self.get(call, &path)).await?;
        payment.map_err(|rejection| rejection.about(order))?.checked(order)
    }
}

#[async_trait]
impl Lookups for Api {
    async fn look_up(&self, call: &Call, order: &Order) -> Result<OrderReport, Fault> {
        Ok(self.payment(call, order).await?.report(order, call.now()))
    }
}

#[async_trait]
impl Closing for Api {
    async fn close(&self, call: &Call, order: &Order) -> Result<OrderReport, Fault> {
        let payment = self.payment(call, order).await?;
        if !payment.is_safe_to_cancel(order, call.now()) {
            return Ok(payment.report(order, call.now()));
        }
        let request = self.post(call, &format!("/payments/{}/cancel", order.reference), &json!({}));
        // Refused, lost or done: reading it again says which.
        let _ = self.send::<IgnoredAny>(call, "cancel_payment", request).await;
        self.look_up(call, order).await
    }
}
