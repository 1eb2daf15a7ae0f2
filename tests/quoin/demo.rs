//! `quoin demo`, as the README describes it.

use crate::support::{
    Learner, Message, Seen, demo::start, eventually, operator::Operator, reconcile::upload,
};

#[tokio::test]
async fn the_demo_sells_and_refunds_a_course_and_leaves_nothing_behind() {
    let folder = tempfile::tempdir().unwrap();
    let (mut demo, home) = start(folder.path()).await;
    assert!(demo.log().contains(&home));

    let redirect = Seen::posting(&format!("{home}portal/buy"), "course=0").await;
    let url = Seen::at(redirect.header("location")).await.header("location").into();
    let learner = Learner { request: Message(vec![]), url };
    assert_eq!(learner.look().await.attributes("[type=radio]", "value"), ["sandbox", "qr"]);
    assert_eq!(learner.choose("qr").await.attributes("svg.qr", "role"), ["img"]);
    Seen::at(learner.press("approve").await.header("location")).await;
    let page = Seen::at(&home).await;
    assert_eq!(page.texts("#learning strong"), ["Enrolled"]);

    let purchase = &page.attributes("[name=purchase]", "value")[0];
    Seen::posting(&format!("{home}portal/refund"), format!("purchase={purchase}&amount=25")).await;
    let page = eventually("both webhooks", async || {
        Some(Seen::at(&home).await).filter(|page| page.texts("#messages .good").len() == 6)
    })
    .await;
    assert!(page.body.contains("Refunded") && page.body.contains("Refund webhook"));

    let log = demo.log();
    let printed =
        |label| log.lines().find_map(|line| line.trim().strip_prefix(label)).unwrap().trim();
    let console = Operator::try_log_in(
        printed("Console:").trim_end_matches("/console"),
        printed("operator:"),
        printed("password:"),
    );
    let console = console.await.unwrap();
    assert!(console.get("").await.body.contains("84.50"));

    let last_month = console.get("/month-end").await;
    assert!(last_month.texts(".bridge td").len() > 30 && !last_month.body.contains(">unknown<"));
    let link = last_month.attributes("li a.button", "href").remove(0);
    let close = console.form(link.split_once("/console").unwrap().1, "Close through").await;
    assert_eq!(console.submit(&close.unwrap()).await, "done");
    assert!(console.get("/payments").await.body.contains("(made up)"));

    for verdict in ["agrees with: Cornerstone, qr, sandbox.", "Differences: 1."] {
        upload(&console, "demo", &Seen::at(&format!("{home}portal/report.csv")).await.body).await;
        assert!(console.get("/reconciliation").await.body.contains(verdict), "{verdict}");
        Seen::posting(&format!("{home}portal/forge"), "").await;
    }

    Seen::posting(&format!("{home}portal/trouble"), "").await;
    let is_told = async || {
        Seen::at(&home)
            .await
            .texts(".chat")
            .concat()
            .contains("Refund of an unknown payment")
            .then_some(())
    };
    eventually("the case's notification", is_told).await;

    let children =
        std::process::Command::new("pgrep").args(["-P", &demo.pid().to_string()]).output().unwrap();
    let watchdog: i32 = String::from_utf8(children.stdout).unwrap().trim().parse().unwrap();
    assert!(demo.terminate().await.success());
    let group = nix::unistd::Pid::from_raw(watchdog);
    assert_eq!(nix::sys::signal::killpg(group, None), Err(nix::errno::Errno::ESRCH));
}
