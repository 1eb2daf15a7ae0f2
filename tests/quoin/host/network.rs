use std::process::Command;

use axum::{Router, http::StatusCode};

use crate::support::{
    Shop,
    certificates::Certificates,
    eventually,
    process::{Running, finish, free_port},
    serve,
};

#[tokio::test(flavor = "multi_thread")]
async fn a_call_that_cannot_connect_says_why() {
    let mut shop = Shop::start().await;
    let proxy =
        serve(Router::new().fallback(async || StatusCode::PROXY_AUTHENTICATION_REQUIRED)).await;
    let (certificates, port, closed) = (Certificates::new(), free_port(), free_port());
    let mut server = Command::new("openssl");
    server.args([
        "s_server",
        "-www",
        "-accept",
        &format!("127.0.0.1:{port}"),
        "-cert",
        &certificates.path("server.pem"),
        "-key",
        &certificates.path("server.key"),
    ]);
    let _server = Running::start(&mut server, certificates.path("log").into());
    eventually("the server", async || {
        tokio::net::TcpStream::connect(("127.0.0.1", port)).await.ok()
    })
    .await;
    let silent = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    // No name with so long a label can be put to a name server.
    let nameless = format!("http://{}.invalid", "a".repeat(70));

    for (api_url, variable, cause) in [
        (format!("http://127.0.0.1:{closed}"), None, "the connection was refused"),
        (nameless, None, "DNS"),
        (format!("https://localhost:{port}"), None, "the certificate is not trusted"),
        (
            format!("https://127.0.0.1:{port}"),
            Some(("SSL_CERT_FILE", certificates.path("ca.pem"))),
            "the certificate is for another host",
        ),
        (format!("http://{}", silent.local_addr().unwrap()), None, "timeout"),
        (
            "http://provider.invalid".into(),
            Some(("HTTP_PROXY", proxy.clone())),
            "the proxy wants a user and password",
        ),
        (
            "https://provider.invalid".into(),
            Some(("https_proxy", proxy.clone())),
            "the proxy wants a user and password",
        ),
        (
            "https://provider.invalid".into(),
            Some(("ALL_PROXY", format!("127.0.0.1:{closed}"))),
            "through the proxy: the connection was refused",
        ),
        (
            "https://provider.invalid".into(),
            Some(("HTTPS_PROXY", "socks5://u:hunter2@127.0.0.1".into())),
            "HTTPS_PROXY: expected",
        ),
    ] {
        shop.world.reconfigure(&format!("[providers.india]\napi_url = '{api_url}'")).await;
        let mut probe = shop.world.quoin.command(&["check", "--offline", "--probe"]);
        let said = finish(probe.env_clear().envs(variable), b"").err;
        assert!(said.contains(cause) && !said.contains("hunter2"), "{api_url}: {said}");
    }
}

#[tokio::test]
async fn a_proxy_captures_no_call_to_loopback() {
    let mut shop = Shop::start().await;
    for (name, value) in
        [("HTTP_PROXY", "http://127.0.0.1:1"), ("NO_PROXY", "intranet"), ("no_proxy", "intranet")]
    {
        shop.world.quoin.set_variable(name, value);
    }
    shop.world.quoin.restart().await;
    shop.paid().await;
    shop.world.outbox_drained().await;
}
