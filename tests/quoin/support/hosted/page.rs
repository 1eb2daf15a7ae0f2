//! The page that a link opens, and the return from it.

use std::collections::HashMap;

use axum::{
    Form,
    extract::{Path, State},
    response::{Html, IntoResponse, Redirect, Response},
};

use super::{Hosted, Kind, books::Tried};

pub async fn show(State(hosted): State<Hosted>) -> Html<String> {
    let buttons =
        "<button name=choice value=pay>Pay</button><button name=choice value=fail>Fail</button>";
    Html(format!("<!doctype html><h1>{:?}</h1><form method=post>{buttons}</form>", hosted.kind))
}

pub async fn enter(
    State(hosted): State<Hosted>,
    Path(order): Path<String>,
    Form(fields): Form<Vec<(String, String)>>,
) -> Redirect {
    hosted.change(&order, |order| order.entered_with = fields);
    Redirect::to(&format!("/page/{order}"))
}

pub async fn submit(
    State(hosted): State<Hosted>,
    Path(order): Path<String>,
    Form(form): Form<HashMap<String, String>>,
) -> Response {
    let is_paid = form["choice"] == "pay";
    hosted.attempt(&order, if is_paid { Tried::Taken } else { Tried::Declined });
    let back = hosted.return_url(&order);
    match hosted.kind {
        // Its page stays for another try.
        Kind::Razorpay if !is_paid => show(State(hosted)).await.into_response(),
        Kind::Razorpay => Redirect::to(&format!("{back}?razorpay_payment_link_status=paid&razorpay_signature=00")).into_response(),
        _ if hosted.inner().books.returns_by_post => Html(format!(
            "<!doctype html><form method=post action={back}><input type=hidden name=status value=succeeded><button id=back>Back</button></form>"
        ))
        .into_response(),
        Kind::Adapter => Redirect::to(&back).into_response(),
        Kind::Hyperswitch => Redirect::to(&format!("{back}?status=succeeded&payment_intent_client_secret=secret_1")).into_response(),
    }
}
