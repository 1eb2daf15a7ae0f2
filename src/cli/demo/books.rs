//! What the stand-in portal sells and remembers. It signs by the guide with code of its own,
//! so that the demo is a real check on Quoin's.

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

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
    pub course: &'static Course,
    pub status: Status,
    pub transaction_id: String,
    pub refunds: Vec<Refund>,
}

pub struct Refund {
    pub unique_id: String,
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
    key: String,
    pub purchases: Vec<Purchase>,
    pub messages: Vec<Message>,
    pub chat: Vec<String>,
}

pub fn value<'a>(fields: &'a Fields, name: &str) -> &'a str {
    fields.iter().find(|(known, _)| known == name).map_or("", |(_, value)| value)
}

impl Books {
    pub fn new(key: String) -> Self {
        Self { key, purchases: Vec::new(), messages: Vec::new(), chat: Vec::new() }
    }

    /// Logs an outgoing message, and gives it with its signature.
    pub fn sign(&mut self, what: &str, fields: &[(&str, &str)]) -> Fields {
        let mut fields: Fields =
            fields.iter().map(|&(name, value)| (name.into(), value.into())).collect();
        let (signed_text, signature) = self.signature("", &fields);
        fields.push(("signature".into(), signature.clone()));
        self.messages.push(Message { what: what.into(), signed_text, signature, verified: true });
        fields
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
            self.book(fields);
        }
        verified
    }

    /// The layout is invented: no real report has been seen.
    pub fn report(&self) -> String {
        let mut report = "Transaction Code,Course,Currency,Total\r\n".to_owned();
        for Purchase { transaction_id, course, refunds, .. } in
            self.purchases.iter().filter(|p| p.status == Status::Done)
        {
            let refunded = refunds.iter().filter(|refund| refund.status == Status::Done);
            for total in [course.amount.to_owned()]
                .into_iter()
                .chain(refunded.map(|refund| format!("-{}", refund.amount)))
            {
                report +=
                    &format!("{transaction_id},{},{},{total}\r\n", course.title, course.currency);
            }
        }
        report
    }

    fn book(&mut self, fields: &Fields) {
        let status = match value(fields, "status") {
            "100" => Status::Done,
            "300" => Status::Pending,
            _ => Status::Failed,
        };
        let id = value(fields, "unique_id");
        for purchase in &mut self.purchases {
            if purchase.unique_id == id && purchase.status != Status::Done {
                purchase.status = status;
                purchase.transaction_id = value(fields, "transaction_id").into();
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
