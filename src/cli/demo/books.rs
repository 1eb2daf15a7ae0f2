//! What the stand-in portal sells and remembers. It signs by the guide with code of its own,
//! so that the demo is a real check on Quoin's.

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use crate::state::Time;

pub type Fields = Vec<(String, String)>;

pub struct Course {
    pub title: &'static str,
    pub currency: &'static str,
    pub price: &'static str,
    pub discount: &'static str,
    pub tax: &'static str,
    pub fee: &'static str,
    pub amount: &'static str,
}

impl Course {
    pub const fn taxed(
        title: &'static str,
        currency: &'static str,
        [price, tax, amount]: [&'static str; 3],
    ) -> Self {
        Self { title, currency, price, discount: "0.00", tax, fee: "0.00", amount }
    }
}

pub const COURSES: [Course; 3] = [
    Course {
        title: "Workplace safety essentials",
        currency: "USD",
        price: "120.00",
        discount: "20.00",
        tax: "8.00",
        fee: "1.50",
        amount: "109.50",
    },
    Course {
        title: "Data protection for managers",
        currency: "EUR",
        price: "1234.50",
        discount: "0.00",
        tax: "",
        fee: "0.00",
        amount: "1234.50",
    },
    Course {
        title: "Leading a remote team",
        currency: "INR",
        price: "123456.00",
        discount: "0.00",
        tax: "",
        fee: "0.00",
        amount: "123456.00",
    },
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Started,
    Pending,
    Done,
    Failed,
}

pub struct Purchase {
    pub unique_id: String,
    pub at: Time,
    pub course: &'static Course,
    pub status: Status,
    pub transaction_id: String,
    pub refunds: Vec<Refund>,
}

pub struct Refund {
    pub unique_id: String,
    pub at: Time,
    pub amount: String,
    pub status: Status,
}

pub struct Message {
    pub what: String,
    pub signed_text: String,
    pub signature: String,
    pub verified: bool,
}

pub struct Books {
    pub url: String,
    key: String,
    /// The made-up past, which is in the report and not on the page.
    past: Vec<Purchase>,
    pub purchases: Vec<Purchase>,
    pub messages: Vec<Message>,
    pub chat: Vec<String>,
}

pub fn value<'a>(fields: &'a Fields, name: &str) -> &'a str {
    fields.iter().find(|(known, _)| known == name).map_or("", |(_, value)| value)
}

/// Twenty digits of the clock, like Cornerstone's.
pub fn new_id(at: Time) -> String {
    at.format("%Y%m%d%H%M%S%6f").to_string()
}

impl Books {
    pub fn new(url: String, key: String) -> Self {
        Self { url, key, past: vec![], purchases: vec![], messages: vec![], chat: vec![] }
    }

    pub fn put_in_the_past(&mut self) {
        self.past.append(&mut self.purchases);
        self.messages.clear();
    }

    /// Gives the signed query of the payment request.
    pub fn begin_purchase(&mut self, course: &'static Course, locale: &str, at: Time) -> String {
        let unique_id = new_id(at);
        let query = self.sign(
            "Payment request, to Quoin",
            &[
                ("cart_id", &unique_id[6..]),
                ("unique_id", &unique_id),
                ("currency", course.currency),
                ("amount", course.amount),
                ("tax", course.tax),
                ("fee", course.fee),
                ("locale", locale),
                ("return_url", &format!("{}/portal/return?qs=opaque", self.url)),
                ("tu_purchase", "false"),
                ("b_email", "learner@academy.example"),
                ("qty-1", "1"),
                ("price-1", course.price),
                ("title-1", course.title),
                ("total-1", course.amount),
                ("discount-1", course.discount),
            ],
        );
        let (status, transaction_id, refunds) = (Status::Started, String::new(), Vec::new());
        self.purchases.push(Purchase { unique_id, at, course, status, transaction_id, refunds });
        query
    }

    /// Gives the signed query of the refund request, if there is such a purchase.
    pub fn begin_refund(&mut self, purchase: &str, amount: &str, at: Time) -> Option<String> {
        let purchase = self.purchases.iter_mut().find(|known| known.unique_id == purchase)?;
        let (unique_id, status) = (new_id(at), Status::Started);
        purchase.refunds.push(Refund {
            unique_id: unique_id.clone(),
            at,
            amount: amount.into(),
            status,
        });
        let (transaction_id, currency) =
            (purchase.transaction_id.clone(), purchase.course.currency);
        Some(self.sign(
            "Refund request, to Quoin",
            &[
                ("unique_id", &unique_id),
                ("refund_amount", amount),
                ("reason", ""),
                ("transaction_id", &transaction_id),
                ("currency", currency),
            ],
        ))
    }

    /// Logs an outgoing message, and gives it as a query with its signature.
    fn sign(&mut self, what: &str, fields: &[(&str, &str)]) -> String {
        let mut fields: Fields =
            fields.iter().map(|&(name, value)| (name.into(), value.into())).collect();
        let (signed_text, signature) = self.signature("", &fields);
        fields.push(("signature".into(), signature.clone()));
        self.messages.push(Message { what: what.into(), signed_text, signature, verified: true });
        serde_urlencoded::to_string(fields).unwrap_or_default()
    }

    /// Logs an incoming message, and books it if its signature holds.
    pub fn receive(&mut self, what: &str, date: &str, fields: &Fields, signature: &str) -> bool {
        let (signed_text, expected) = self.signature(date, fields);
        let verified = expected == signature;
        self.messages.push(Message {
            what: what.into(),
            signed_text,
            signature: signature.into(),
            verified,
        });
        if verified {
            let status = match value(fields, "status") {
                "100" => Status::Done,
                "300" => Status::Pending,
                _ => Status::Failed,
            };
            self.book(value(fields, "unique_id"), status, value(fields, "transaction_id"));
        }
        verified
    }

    /// The layout is invented: no real report has been seen.
    pub fn report(&self) -> String {
        let mut report = "Transaction Code,Date,Course,Currency,Total\r\n".to_owned();
        let sold = self.past.iter().chain(&self.purchases).filter(|p| p.status == Status::Done);
        for Purchase { transaction_id, at, course, refunds, .. } in sold {
            let refunded = refunds.iter().filter(|refund| refund.status == Status::Done);
            let refunded = refunded.map(|refund| (&refund.at, format!("-{}", refund.amount)));
            for (at, total) in [(at, course.amount.to_owned())].into_iter().chain(refunded) {
                let (time, Course { title, currency, .. }) = (at.format("%F %T"), course);
                report += &format!("{transaction_id},{time},{title},{currency},{total}\r\n");
            }
        }
        report
    }

    pub fn book(&mut self, id: &str, status: Status, transaction_id: &str) {
        for purchase in &mut self.purchases {
            if purchase.unique_id == id && purchase.status != Status::Done {
                purchase.status = status;
                purchase.transaction_id = transaction_id.into();
            }
            for refund in purchase.refunds.iter_mut().filter(|refund| refund.unique_id == id) {
                refund.status = status;
            }
        }
    }

    fn signature(&self, date: &str, fields: &Fields) -> (String, String) {
        let signed = fields.iter().filter(|(name, _)| name != "signature");
        let text =
            signed.fold(date.to_owned(), |text, (name, value)| format!("{text}{name}={value}"));
        let mac = Hmac::<Sha256>::new_from_slice(self.key.as_bytes()).expect("HMAC takes any key");
        let signature = hex::encode_upper(mac.chain_update(&text).finalize().into_bytes());
        (text, signature)
    }
}
