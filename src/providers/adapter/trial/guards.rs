//! Calls that an adapter must turn away.

use chrono::{TimeDelta, Utc};
use reqwest::{RequestBuilder, StatusCode, header::CONTENT_TYPE};

use super::{Tally, Trial, exchange::Checked, new_order, refunds::new_refund};
use crate::providers::adapter::{
    protocol::{Ability, Message, Refusal},
    signature::Keys,
};

impl Trial {
    pub(super) async fn try_guards(&self, tally: &mut Tally) {
        let (keys, now) = (self.caller.keys(), Utc::now);
        let (strange, off) = (Keys::random(), TimeDelta::minutes(6));

        let unsigned = self.turns_away("with no signature", |request, body| {
            request.header(CONTENT_TYPE, "application/json").body(body.to_owned())
        });
        tally.judge("It refuses a call with no signature", unsigned.await);
        let forged = async {
            self.turns_away("signed with another secret", |request, body| {
                strange.sign(request, body, now())
            })
            .await?;
            self.turns_away("with the signature of another body", |request, body| {
                keys.sign(request, "{}", now()).body(body.to_owned())
            })
            .await
        };
        tally.judge("It refuses a wrong signature", forged.await);
        let stale = async {
            self.turns_away("dated six minutes ago", |request, body| {
                keys.sign(request, body, now() - off)
            })
            .await?;
            self.turns_away("dated six minutes ahead", |request, body| {
                keys.sign(request, body, now() + off)
            })
            .await
        };
        tally.judge("It refuses a stale signature", stale.await);

        let both = strange.and(keys);
        let sign = |request, body: &str| both.sign(request, body, now());
        let rotated =
            self.caller.send_oddly(Message::new("describe"), "with two signatures", sign).await;
        let expected = "HTTP 200, since the second is right";
        tally.judge(
            "It takes one right signature among several",
            rotated.expect(rotated.status() == Some(StatusCode::OK), expected),
        );
        tally.judge(
            "It refuses what is no call of this protocol",
            self.refuses_other_messages().await,
        );
        tally.judge("It says so when an order is unknown", self.knows_no_unknown_order().await);
    }

    /// Each that it offers, about an order that does not exist.
    fn calls_about_nothing(&self) -> Vec<Message> {
        let order = new_order();
        let optional = [
            (Ability::Close, Message::about("close", &order)),
            (Ability::Refund, Message::refund(&order, &new_refund(), self.price.money())),
            (Ability::Refund, Message::about("look_up_refunds", &order)),
            (Ability::Disputes, Message::about("look_up_disputes", &order)),
        ];
        let offered = optional.into_iter().filter(|(ability, _)| self.offers(*ability));
        [Message::about("look_up", &order)]
            .into_iter()
            .chain(offered.map(|(_, call)| call))
            .collect()
    }

    async fn turns_away(
        &self,
        manner: &'static str,
        finish: impl Fn(RequestBuilder, &str) -> RequestBuilder,
    ) -> Checked {
        let (order, now) = (new_order(), Utc::now());
        let listing = self
            .offers(Ability::List)
            .then(|| Message::list(&(now - TimeDelta::hours(1)..now), None));
        let others = self.calls_about_nothing().into_iter().chain(listing);
        let first = [Message::new("describe"), self.opening(&order, self.price)];
        for message in first.into_iter().chain(others) {
            let sent = self.caller.send_oddly(message, manner, &finish).await;
            sent.expect(sent.status() == Some(StatusCode::UNAUTHORIZED), "HTTP 401")?;
        }
        let after = self.caller.send(Message::about("look_up", &order)).await;
        let is_open = after
            .answer::<serde_json::Value>("")
            .is_ok_and(|answer| answer.is_ok_and(|it| it["status"] == "unpaid"));
        after.expect(!is_open, "no such order, since the call that opened it was refused")
    }

    async fn refuses_other_messages(&self) -> Checked {
        let describe = Message::new("describe");
        for message in [
            describe.clone().with("sender", "adapter"),
            describe.with("protocol", 2),
            Message::new("no_such_operation"),
        ] {
            let sent = self.caller.send(message).await;
            sent.expect(sent.status() == Some(StatusCode::BAD_REQUEST), "HTTP 400")?;
        }
        Ok(())
    }

    async fn knows_no_unknown_order(&self) -> Checked {
        for message in self.calls_about_nothing() {
            self.caller.send(message).await.expect_refusal(Refusal::UnknownOrder)?;
        }
        Ok(())
    }
}
