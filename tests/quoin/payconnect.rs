//! PayConnect, against a stand-in.

use std::process::Command;

use base64::{Engine, engine::general_purpose::STANDARD};
use serde_json::json;

use crate::support::{
    World,
    finzen::Finzen,
    offers::hostile_offers,
    payconnect::{Notice, PayConnect, SECRET, scanning, shop},
    settings::assert_refused,
};

fn openssl(folder: &tempfile::TempDir, arguments: &str) -> Vec<u8> {
    let output = Command::new("openssl")
        .args(arguments.split(' '))
        .current_dir(folder)
        .output()
        .expect("openssl");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

#[tokio::test]
async fn rsa_signatures_by_openssl_verify_with_the_key_as_pem_or_bare_base64() {
    let (folder, payconnect) = (tempfile::tempdir().unwrap(), PayConnect::start().await);
    openssl(&folder, "genrsa -out key.pem 2048");
    let pem = String::from_utf8(openssl(&folder, "rsa -in key.pem -pubout")).unwrap();
    let pkcs1 = String::from_utf8(openssl(&folder, "rsa -in key.pem -RSAPublicKey_out")).unwrap();
    let bare = STANDARD.encode(openssl(&folder, "rsa -in key.pem -pubout -outform DER"));
    for key in [&pem, &pkcs1, &bare] {
        let provider = payconnect.settings_signed(&format!("rsa_public_key = {key:?}"));
        let world = World::with(&format!("providers = ['qrph']\n{provider}")).await;
        let (learner, order) = scanning(&world, &payconnect).await;
        let notice = Notice::new("CHARGE", &order, "SUCCESS");
        // The message cannot choose HMAC, with the public key as its secret.
        assert_eq!(notice.clone().signed_with(key).send(&world.quoin.url).await, "0002");

        std::fs::write(folder.path().join("text"), notice.signed_text()).unwrap();
        let notice = notice.with(
            "signature",
            &STANDARD.encode(openssl(&folder, "dgst -sha256 -sign key.pem text")),
        );
        assert_eq!(notice.clone().with("result", "FAIL").send(&world.quoin.url).await, "0002");
        assert_eq!(notice.send(&world.quoin.url).await, "0000");
        assert_eq!(learner.look().await.answer().status(), "100");
        assert_refused(
            &payconnect.settings_signed(&format!("hmac_secret = {key:?}")),
            "is a public key",
        );
    }
}

#[tokio::test]
async fn the_request_is_as_far_as_known_and_check_warns_of_the_guesses() {
    let (world, payconnect) = shop("").await;
    let (_, order) = scanning(&world, &payconnect).await;
    let expected = json!({ "processorCode": "QRPH-RBG", "initMethod": "static", "currency": "PHP", "amount": "500.00", "merchantReferenceNumber": order });
    assert_eq!(payconnect.books().requests, [expected]);
    assert!(
        world.quoin.run(&["check"], b"").out.contains("Warning: no amount is signed or checked")
    );
    assert_refused(
        &payconnect.settings().replace("amount = true", "amount = false"),
        "accept_unverified_amount",
    );
}

#[tokio::test]
async fn fail_keeps_the_code_and_closed_ends_it() {
    let (world, payconnect) = shop("").await;
    let (learner, order) = scanning(&world, &payconnect).await;
    assert_eq!(Notice::new("CHARGE", &order, "FAIL").send(&world.quoin.url).await, "0000");
    assert_eq!(learner.look().await.heading(), "Scan to pay");
    assert_eq!(learner.press("cancel").await.answer().status(), "300");
    assert_eq!(Notice::new("CHARGE", &order, "CLOSED").send(&world.quoin.url).await, "0000");
    world.portal.webhook(learner.id(), "101").await;
}

#[tokio::test]
async fn characters_cannot_move_between_fields() {
    let (world, payconnect) = shop("").await;
    let (learner, order) = scanning(&world, &payconnect).await;
    let notice = Notice::new("CHARGE", &format!("{order}X2"), "SUCCESS");
    let id = notice.get("retrievalReference");
    for recut in [
        notice.clone().with("chargeReference", &order).with("authCode", "X21648434883535"),
        notice
            .clone()
            .with("authCode", "164843488353")
            .with("retrievalReference", &format!("5{id}")),
        notice.clone().with("result", "SUCCESS2").with("timestamp", "0220328103831"),
    ] {
        assert_eq!(recut.signed_text(), notice.signed_text());
        assert_eq!(recut.send(&world.quoin.url).await, "0001");
    }
    // Each is signed, and so may be of real money.
    assert_eq!(world.open_cases().await, ["odd_notice"; 3]);
    assert_eq!(Notice(json!({ "result": "SUCCESS" })).send(&world.quoin.url).await, "0001");
    assert!(learner.look().await.carried().is_none());
}

#[tokio::test]
async fn each_retrieval_reference_binds_to_one_operation() {
    let (world, payconnect) = shop("").await;
    let ((first, order), (second, other)) =
        (scanning(&world, &payconnect).await, scanning(&world, &payconnect).await);
    let charge = Notice::new("CHARGE", &order, "SUCCESS");
    let relabelled = charge.clone().with("paymentType", "REFUND");
    // Arriving first, the false label must not shut the true one out.
    assert_eq!(relabelled.send(&world.quoin.url).await, "0003");
    assert_eq!(charge.send(&world.quoin.url).await, "0000");
    assert_eq!(relabelled.send(&world.quoin.url).await, "0003");
    assert_eq!(
        charge
            .clone()
            .with("chargeReference", &other)
            .signed_with(SECRET)
            .send(&world.quoin.url)
            .await,
        "0003"
    );
    assert_eq!(first.look().await.answer().status(), "100");
    assert!(second.look().await.carried().is_none());

    Notice::new("CHARGE", &order, "SUCCESS").send(&world.quoin.url).await;
    assert_eq!(world.open_cases().await, ["odd_notice", "odd_notice", "paid_twice"]);
}

#[tokio::test]
async fn a_refund_notice_is_evidence_and_settles_nothing() {
    let (world, payconnect) = shop("confirmation_window = '6s'").await;
    let (_, order) = scanning(&world, &payconnect).await;
    Notice::new("CHARGE", &order, "SUCCESS").send(&world.quoin.url).await;
    let pending = world.refund(&order, "PHP", "200.00").await;
    assert_eq!(pending.status(), "300");

    let success = Notice::new("REFUND", &order, "SUCCESS");
    for notice in [
        &Notice::new("REFUND", &order, "FAIL"),
        &Notice::new("REFUND", &order, "CLOSED"),
        &success,
        &success,
    ] {
        assert_eq!(notice.send(&world.quoin.url).await, "0000");
    }
    assert_eq!(success.clone().with("paymentType", "CHARGE").send(&world.quoin.url).await, "0003");
    let evidence =
        world.db.column("SELECT unnest(evidence) FROM cases WHERE kind = 'manual_refund'").await;
    assert!(
        evidence.len() == 3 && evidence[2].contains(success.get("retrievalReference")),
        "{evidence:?}"
    );

    // Not even `unsettled_refund = "confirm"` reports it.
    world.case("refund_lapsed").await;
    assert!(world.portal.attempts(pending.id()).is_empty());
    assert_eq!(world.db.column("SELECT state FROM refunds").await, ["manual"]);

    Notice::new("REFUND", &order, "SUCCESS").send(&world.quoin.url).await;
    assert!(world.case("provider_refund").await.contains("which Quoin did not ask for"));
}

#[tokio::test]
async fn hostile_codes_are_never_rendered() {
    let (world, payconnect) = shop("").await;
    for offer in hostile_offers() {
        payconnect.books().offer = Some(offer.clone());
        let page = scanning(&world, &payconnect).await.0.look().await;
        assert!(page.texts(".qr").is_empty() && !page.body.contains("alert(1)"), "{offer}");
    }
}

#[tokio::test]
async fn an_account_offers_the_providers_that_take_the_currency() {
    let (finzen, payconnect) = (Finzen::start().await, PayConnect::start().await);
    let accounts =
        "providers = ['upi', 'qrph', 'sandbox']\n[accounts.regional]\nproviders = ['upi', 'qrph']";
    let world =
        World::with(&format!("{accounts}\n{}{}", finzen.settings(), payconnect.settings())).await;
    for (currency, offered) in [("INR", ["UPI", "Sandbox"]), ("PHP", ["QR Ph", "Sandbox"])] {
        let learner = world.arrive(world.request().priced(currency, "10.00")).await;
        assert_eq!(learner.look().await.texts(".method"), offered);
    }

    // A code that cannot be closed fixes the provider.
    let learner = world.arrive(world.request().priced("INR", "10.00")).await;
    assert_eq!(learner.choose("qrph").await.heading(), "Review and pay");
    assert_eq!(learner.choose("upi").await.actions(), ["cancel"]);
    assert_eq!(learner.choose("sandbox").await.heading(), "Scan to pay");
    assert_eq!(world.db.count("orders").await, 1);

    let answer = world.arrive_at("regional", world.request()).await.look().await.answer();
    assert_eq!(
        (answer.status(), answer.get("error_msg")),
        ("101", "No payment method takes this currency")
    );
}
