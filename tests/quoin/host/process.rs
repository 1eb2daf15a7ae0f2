use nix::sys::signal::Signal;

use crate::support::{
    Seen, World,
    process::{Running, finish},
};

#[tokio::test]
#[ignore = "slow"]
async fn a_log_that_nobody_reads_drops_lines_and_stops_nothing() {
    let mut world = World::start().await;
    world.quoin.process.kill();
    world.quoin.process = Running::start_unheard(&mut world.quoin.command(&["serve"]));
    let (health, missing) = (world.url("/healthz"), world.url("/accounts/nobody/refund"));
    world.quoin.process.wait_until_serving(&health).await;
    let client = reqwest::Client::builder()
        .no_proxy()
        .timeout(std::time::Duration::from_secs(60))
        .build()
        .unwrap();
    // Each writes two lines.
    for _ in 0..4500 {
        client.post(&missing).send().await.unwrap().bytes().await.unwrap();
    }
    world.purchase().await;
    let metrics = world.metrics().await;
    assert!(
        metrics.contains("\nquoin_dropped_log_lines_total ")
            && !metrics.contains("quoin_dropped_log_lines_total 0")
    );
    assert!(world.quoin.process.terminate().await.success());
}

#[tokio::test]
async fn a_log_rotations_signal_is_survived() {
    let mut world = World::start().await;
    for signal in [Signal::SIGUSR1, Signal::SIGUSR2] {
        world.quoin.process.signal(signal);
        assert_eq!(Seen::at(&world.url("/readyz")).await.status, 200);
    }
    assert!(world.quoin.process.terminate().await.success());
}

#[tokio::test]
async fn with_no_ca_certificates_only_commands_that_call_out_stop() {
    let (world, empty) = (World::start().await, tempfile::tempdir().unwrap());
    let run = |arguments: &[&str]| {
        finish(
            world
                .quoin
                .command(arguments)
                .env("SSL_CERT_FILE", "/dev/null")
                .env("SSL_CERT_DIR", empty.path()),
            b"",
        )
    };
    assert!(run(&["check", "--offline"]).ok && run(&["export"]).ok && run(&["migrate"]).ok);
    assert!(run(&["check"]).err.contains("install ca-certificates"));
}
