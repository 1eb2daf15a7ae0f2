//! Money that is held, disputed, or taken on a provider's own page.

use super::Stories;
use crate::support::{
    Seen,
    cashfree::{books::HOLD, payment_event},
    hosted::{
        SECRET,
        books::{Refunding, Tried},
    },
    mishap::Mishap,
};

impl Stories<'_> {
    pub(super) async fn holds(&mut self) {
        let (world, cashfree) = (self.world, &self.parties.cashfree);
        let (learner, held) = self.choose("acme", "india").await;
        self.notify(cashfree.attempt(&held, HOLD).unwrap()).await;
        learner.come_back().await;
        world.db.shift_times("-541", Some(&held)).await;
        world.case("not_captured").await;

        let mut unknown = cashfree.order(&held);
        unknown.id = "PYYYYYYYYYYYYYYYYYYY".into();
        self.notify(payment_event(&unknown, (79, "SUCCESS"))).await;

        let paid = self.paid("acme", "india").await;
        self.new_refunds("ONHOLD");
        self.refund("acme", &paid, "INR 13.00").await;
        self.new_refunds("SUCCESS");

        let overdrawn = self.paid("acme", "india").await;
        cashfree.suffer("POST refunds", Mishap::Unauthorised);
        self.refund("acme", &overdrawn, "INR 600.00").await;
        let charge = cashfree.order(&overdrawn).charge();
        self.notify(cashfree.refund_in_dashboard(&overdrawn, charge, 45_000)).await;
        world.case("refund_not_sent").await;
        cashfree.recover();
    }

    pub(super) async fn disputes(&mut self) {
        let cashfree = &self.parties.cashfree;
        for endings in [&["CREATED", "MERCHANT_LOST"][..], &["MERCHANT_LOST", "MERCHANT_WON"]] {
            let paid = self.paid("acme", "india").await;
            for ending in endings {
                self.notify(cashfree.dispute(&paid, 30_000, ending)).await;
            }
        }
        let disputed = self.paid("acme", "india").await;
        self.notify(cashfree.dispute(&disputed, 100_000, "CREATED")).await;
        self.refund("acme", &disputed, "INR 600.00").await;
        self.world.case("refund_withheld").await;
    }

    pub(super) async fn hosted_pages(&mut self) {
        let (world, parties) = (self.world, self.parties);
        parties.razorpay.inner().books.surcharge = 2360;
        for (name, hosted) in [("router", &parties.hyperswitch), ("link", &parties.razorpay)] {
            hosted.inner().books.new_refunds = Refunding::Done;
            self.choose("acme", name).await;
            let (learner, paid) = self.choose("acme", name).await;
            hosted.attempt(&paid, Tried::Taken);
            assert_eq!(learner.come_back().await.answer().status(), "100");
            assert_eq!(self.refund("acme", &paid, "INR 14.00").await.status(), "100");
            if name == "link" {
                let lost = hosted.dispute(&paid, 20_000, "lost").to_string();
                assert_eq!(
                    Seen::of(hosted.webhook(&world.quoin.url, SECRET, lost)).await.status,
                    200
                );
            }
        }
    }
}
