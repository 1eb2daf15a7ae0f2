//! What ASP.NET may make of text that is not ASCII, and what `explain` says of the rest.

use crate::support::{
    Learner, Message, Seen, World,
    portal::{KEY, Portal, refund_request},
    process::{command, finish},
    settings::{assert_refused, check, text},
    vectors,
    world::refund_answer,
};

const ENCODINGS: [&str; 3] = ["utf-8", "ascii", "windows-1252"];

async fn page_of(world: &World, form: String) -> String {
    let seen = world.post_payment("acme", form.clone()).await;
    assert_eq!(seen.status, 303, "{form}: {}", seen.texts("dd").concat());
    seen.header("location").into()
}

#[tokio::test]
async fn each_text_is_one_payment_however_it_is_signed_and_escaped() {
    for encoding in ENCODINGS {
        let changes = if encoding == "utf-8" { "" } else { &format!("signed_as = '{encoding}'") };
        let world = World::with(changes).await;
        for recorded in vectors("dotnet")["texts"].as_array().unwrap() {
            let title = recorded["text"].as_str().unwrap();
            let request = world.request().with("title-1", title).signed_as(encoding);
            let page = page_of(&world, request.encode_as_aspnet()).await;
            assert_eq!(Seen::at(&page).await.texts(".items li > div > bdi"), [title]);
            assert_eq!(world.get_payment("acme", &request.encode()).await.header("location"), page);
        }
        for other in ENCODINGS.into_iter().filter(|other| *other != encoding) {
            let request = world.request().with("b_fname", "José").signed_as(other);
            assert_eq!(world.post_payment("acme", request.encode()).await.status, 403);
        }
    }
}

#[tokio::test]
async fn an_escaped_delimiter_is_text_and_an_escape_is_undone_once() {
    let world = World::start().await;
    let request = world.request().with("title-1", "a=b&c %u00e %uzzzz").signed();
    let escaped = request.replace("a%3Db%26c", "a%u003Db%u0026c").replace("%25u", "%u");
    assert_eq!(page_of(&world, escaped).await, page_of(&world, request.clone()).await);

    for (form, status, cause) in [
        (request.replace("a%3Db", "a%25u003Db"), 403, "does not match"),
        (request.replace("title-1=a%3Db", "title-1%u003Da=b"), 400, "contains an equals sign"),
        (request.replace("&fee=", "fee%u003D"), 400, "field tax is malformed"),
        (request.clone() + "&%u0061mount=1.00", 400, "field amount is sent twice"),
    ] {
        let seen = world.post_payment("acme", form).await;
        assert!(seen.status == status && seen.body.contains(cause), "{cause}: {}", seen.status);
    }
}

#[tokio::test]
async fn look_alikes_under_one_signature_change_no_figure_reference_or_way_back() {
    let world = World::with("signed_as = 'windows-1252'").await;
    let request = world.request().with("tax", "8.00").with("b_fname", "Łukasz Dvořák");
    let request = request.signed_as("windows-1252");
    let swallowed = request.clone().with("tax", "8.00fee＝0.00").without("fee");
    for (forged, cause) in [
        (swallowed, "field tax is malformed"),
        (request.clone().renaming("b_fname", "b≡"), "contains an equals sign"),
        (
            request.clone().with("return_url", &request.get("return_url").replace('?', "研")),
            "field return_url is malformed",
        ),
    ] {
        assert!(world.post_payment("acme", forged.encode()).await.body.contains(cause), "{cause}");
    }

    let disguised = request.clone().with("tax", "８.00").with("b_fname", "Lukasz Dvorák");
    let page = page_of(&world, disguised.encode()).await;
    assert_eq!(page_of(&world, request.encode()).await, page);
    let as_signed = disguised.with("tax", "8.00").encode().replace("%C3%A1", "%E1");
    assert_eq!(page_of(&world, as_signed).await, page);
    assert_eq!(world.db.column("SELECT tax FROM payments").await, ["8.00"]);
}

#[tokio::test]
async fn reasons_that_share_a_signature_are_one_refund() {
    let world = World::with("signed_as = 'ascii'").await;
    let (learner, transaction) = world.purchase().await;
    world.portal.webhook(learner.id(), "100").await;
    let request = refund_request(&transaction, "USD", "40.00").with("reason", "José");
    let request = request.signed_as("ascii");
    let mut answers = vec![];
    for query in [request.encode_as_aspnet(), request.with("reason", "Josè").encode()] {
        answers.push(refund_answer(&world.post_refund("acme", &query).await).verified(KEY));
    }
    assert_eq!((answers[0].status(), &answers[0]), ("100", &answers[1]));
    assert_eq!(world.db.count("refunds").await, 1);
}

#[tokio::test]
async fn an_answer_is_signed_in_the_portals_encoding() {
    let world =
        World::with("signed_as = 'windows-1252'\npayment_response_key_map = 'status=Zoë'").await;
    let request = world.request();
    let url = page_of(&world, request.signed()).await;
    let answer = Learner { request, url }.press("cancel").await.carried().unwrap();
    assert_eq!(answer.clone().without("signature").signed_as("windows-1252"), answer);
}

#[test]
fn keys_and_names_must_survive_the_encoding() {
    assert_refused("signed_as = 'latin-9'", "must be one of utf-8, ascii, windows-1252");
    assert_refused("signed_as = 'ascii'\nother_secret_keys = ['clé']", "must be plain ASCII");
    assert_refused(
        "signed_as = 'Windows-1252'\npayment_request_key_map = 'amount=金額,tax=税金'",
        "payment_request_key_map: has a character that windows-1252 cannot sign",
    );
    let checked = check("secret_key = 'clé'");
    assert!(checked.ok && checked.out.contains("a secret key is not plain ASCII"));
}

#[tokio::test]
async fn a_fixed_parameter_may_have_an_address_fields_name_and_is_nobodys_address() {
    let world = World::with("payment_request_parameters = 'b_email=desk@acme.test'").await;
    let mut in_front = world.request();
    in_front.0.insert(0, ("b_email".into(), "desk@acme.test".into()));
    for request in [in_front, world.request().with("b_email", "desk@acme.test")] {
        world.arrive(request.with("s_email", "asha@acme.test")).await;
    }
    assert_eq!(world.db.column("SELECT email FROM personal_data").await, ["asha@acme.test"; 2]);
    let other = world.request().with("b_email", "asha@acme.test").signed();
    assert!(world.post_payment("acme", other).await.body.contains("its declared value"));
}

#[track_caller]
fn assert_explained(changes: &str, capture: &str, said: &str) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text(changes)).unwrap();
    let mut explain = command(&["explain", "--account", "acme", "--config"]);
    let out = finish(explain.arg(file.path()), capture.as_bytes()).out;
    assert!(out.contains(said), "{said}\n{out}");
}

/// As a browser posts it.
fn posted(signed: &Message) -> String {
    signed.encode().replace("%0D%0A", "%0A").replace("%0D", "%0A").replace("%0A", "%0D%0A")
}

#[tokio::test]
async fn explain_names_the_value_of_signed_as() {
    let request = Portal::start().await.payment_request().with("b_addr1", "Two\nlines");
    let named = |name| request.clone().with("b_fname", name);
    for set in ENCODINGS {
        for used in ENCODINGS {
            let advice = format!("Set signed_as = \"{used}\".\n");
            let said = if set == used { "Verdict:      accepted" } else { &advice };
            let capture = posted(&named("Łukasz Dvořák").signed_as(used));
            assert_explained(&format!("signed_as = '{set}'"), &capture, said);
        }
    }
    assert_explained("", &posted(&named("研修").signed_as("ascii")), "also fits \"windows-1252\"");
    let latin_1 = posted(&named("José").signed_as("windows-1252")).replace("%C3%A9", "%E9");
    assert_explained("", &latin_1, "set signed_as = \"windows-1252\"");
    let by_another_key = request.signed_with("cl?").encode();
    assert_explained("secret_key = 'clé'", &by_another_key, "reads its Secret Key as ascii");
}

#[tokio::test]
async fn explain_names_the_relatives_of_an_escape() {
    let request = Portal::start().await.payment_request();
    let request = request.with("return_url", "https://portalname.csod.com/");
    for (signed, sent, said) in [
        ("Zoë", "Zo%u00eb", "Verdict:      accepted"),
        ("Zoë", "Zo%26%23235%3B", "escaped for HTML after signing"),
        ("R&D", "R%26amp%3BD", "escaped for HTML after signing"),
        ("Zo&#235;", "Zo%C3%AB", "signed with HTML entities"),
        ("Zoë", "Zo%EB", "sent in the encoding windows-1252"),
        ("Zo?", "Zo%EB", "windows-1252 but signed as ASCII"),
        ("Zoë Ł", "Zo%EB%20%u0141", "JavaScript's escape()"),
        ("Zoë", "Zo%25u00eb", "encoded twice"),
        ("Zoë", "Zo%u00c3%u00ab", "read as Latin-1 and encoded again"),
        ("Zo%u00eb", "Zo%u00eb", "signed as they stand"),
    ] {
        let signed = request.clone().with("b_fname", signed).signed_with(KEY);
        assert_explained("", &signed.with("b_fname", "SENT").encode().replace("SENT", sent), said);
    }
    let signed_encoded = request.clone().with("return_url", "https%3A%2F%2Fportalname.csod.com%2F");
    let capture = request.with("signature", &signed_encoded.signature(KEY, "")).encode();
    assert_explained("", &capture, "signed after they were encoded");
}

#[tokio::test]
async fn explain_points_at_mixed_line_breaks_and_at_a_name_with_two_uses() {
    let request = Portal::start().await.payment_request();
    let certain = "signed with mixed line breaks, which a browser's form makes all alike. They are in: b_addr1, cf_value-1.";
    for (address, note, said) in [
        ("a\nb\r\nc".to_owned(), "d\re", certain),
        ("a\n".repeat(9), "d\r\ne", certain),
        ("a\nb\r\n".repeat(9), "d\ne", "Try without those in: b_addr1, cf_value-1."),
    ] {
        let request = request.clone().with("b_addr1", &address).with("cf_value-1", note);
        assert_explained("", &posted(&request.signed_with(KEY)), said);
    }
    let mut twice = request.with("b_country", "FR");
    twice.0.push(("b_country".into(), "IN".into()));
    assert_explained(
        "payment_request_parameters = 'b_country=IN'",
        &twice.signed(),
        "b_country is a fixed parameter, and also a field",
    );
}
