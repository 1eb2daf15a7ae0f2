//! Teams and Exchange Online.

use crate::support::{
    World,
    chat::Chat,
    mail::{Mail, refusing_logins},
    settings::{assert_refused, check},
};

async fn notify(world: World) -> String {
    let run = move || world.quoin.run(&["check", "--offline", "--notify"], b"");
    let checked = tokio::task::spawn_blocking(run).await.unwrap();
    checked.out + &checked.err
}

#[tokio::test]
async fn teams_is_told_of_a_case_by_a_card() {
    let teams = Chat::start().await;
    let world = World::with(&teams.settings_as_teams()).await;
    world.refund("P0000000000000000000", "USD", "1.00").await;
    let told = teams.hears("Refund of an unknown payment").await;
    assert!(told.contains("\n• Case 1") && told.contains("\nWhat to do: "), "{told}");
    assert!(told.contains(&format!("{}/console/cases?kind=", world.quoin.ops_url)), "{told}");
    assert_refused("[notifications]\nchat_format = 'teams'", "chat_format: needs a chat_url");
}

#[tokio::test]
async fn the_end_of_passwords_is_not_blamed_on_the_sender() {
    for (refusal, cause) in [
        (
            "550 5.7.30 Basic authentication is not supported for Client Submission. hunter2",
            "no longer takes a password over SMTP (5.7.30)",
        ),
        ("550 5.7.301 Something else", "refused the sender, a recipient or the message"),
    ] {
        let url = format!("smtp://quoin:hunter2@{}", refusing_logins(refusal).await);
        let said = notify(World::with(&format!("[notifications]\n{}", Mail::setting(&url))).await);
        let said = said.await;
        assert!(said.contains(cause) && !said.contains("hunter2"), "{said}");
    }
    let by_password = Mail::setting("smtp://quoin:hunter2@smtp.office365.com:587");
    let checked = check(&format!("[notifications]\n{by_password}"));
    assert!(checked.ok && checked.out.contains("logs in to Microsoft 365 with a password"));
}
