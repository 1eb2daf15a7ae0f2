use std::{fs, os::unix::fs::PermissionsExt};

use crate::support::{
    Seen, World,
    certificates::Certificates,
    cluster::{Cluster, Durability},
    database::Database,
    eventually,
    process::{Quoin, command, finish, run_with},
    settings::{assert_refused, check},
    world::settings,
};

fn with_url(url: &str) -> toml::Table {
    settings(url, "http://127.0.0.1:1", "server.public_url = 'http://127.0.0.1'")
}

async fn readiness_becomes(world: &World, status: u16) {
    eventually(status, async || {
        (Seen::at(&world.url("/readyz")).await.status == status).then_some(())
    })
    .await;
}

#[tokio::test]
async fn a_read_only_database_is_not_ready_until_it_is_writable_again() {
    let world = World::start().await;
    let alter =
        format!("ALTER DATABASE {} SET default_transaction_read_only", &world.db.url.path()[1..]);
    let drop_quoins = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'quoin'";
    world.db.execute(&format!("{alter} = on")).await.unwrap();
    world.db.execute(drop_quoins).await.unwrap();
    world.quoin.process.logged("read-only transaction").await;
    for _ in 0..10 {
        assert_eq!(Seen::at(&world.url("/readyz")).await.status, 503);
    }
    assert!(
        world
            .quoin
            .run(&["check"], b"")
            .out
            .contains("Warning: database.url names a read-only database")
    );
    world.db.execute(&format!("BEGIN READ WRITE; {alter} = off; COMMIT")).await.unwrap();
    readiness_becomes(&world, 200).await;
}

#[tokio::test]
async fn a_role_that_may_only_read_and_write_rows_serves() {
    let mut world = World::start().await;
    let role = format!("{}_rows", &world.db.url.path()[1..]);
    let grant = format!(
        "CREATE ROLE {role} LOGIN PASSWORD 'p'; GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO {role}"
    );
    world.db.execute(&grant).await.unwrap();
    let mut url = world.db.url.clone();
    url.set_username(&role).and(url.set_password(Some("p"))).unwrap();
    world.reconfigure(&format!("[database]\nurl = '{url}'")).await;
    let (_, paid) = world.purchase().await;
    world.portal.webhook(world.refund(&paid, "USD", "1.00").await.id(), "100").await;
    assert!(
        world.quoin.run(&["check"], b"").ok
            && !world.quoin.process.log().contains("permission denied")
    );

    world.db.execute(&format!("REVOKE INSERT ON refunds FROM {role}")).await.unwrap();
    assert!(world.quoin.run(&["check"], b"").err.contains("lacks INSERT on refunds"));
    world.db.execute(&format!("DROP OWNED BY {role}; DROP ROLE {role}")).await.unwrap();
}

#[tokio::test]
async fn migrate_says_what_it_applied() {
    let db = Database::new().await;
    let settings = with_url(db.url.as_str());
    assert!(
        run_with(&settings, &["migrate"])
            .out
            .starts_with("Applied migration 0001 payments.\nApplied migration 0002 ")
    );
    assert_eq!(run_with(&settings, &["migrate"]).out, "The database is up to date.\n");
}

#[test]
fn an_address_that_would_be_weaker_or_other_than_it_says_is_refused() {
    for (rest, cause) in [
        ("u:hunter2@h/d?sslmod=require", "sslmod is not a parameter"),
        ("u:hunter2@h/d?sslmode=required", "sslmode, or PGSSLMODE, must be one of"),
        ("u:hunter2@h/d?channel_binding=require", "channel_binding"),
        ("u:hunter2@h/d?gssencmode=require", "gssencmode"),
        ("u:hunter2@h/d?sslcrl=revoked.pem", "sslcrl"),
        ("u:hunter2@h/d?require_auth=scram-sha-256", "require_auth"),
        ("u:hunter2@h/d?ssl_min_protocol_version=TLSv1.3", "ssl_min_protocol_version"),
        ("u:hunter2@h/d?sslpassword=hunter2", "sslpassword"),
        ("u:hunter2@h/d?target_session_attrs=standby", "target_session_attrs"),
        (
            "u:hunter2@h/d?sslmode=require&sslrootcert=/nowhere",
            "cannot read the file in sslrootcert",
        ),
        ("u:hunter2@h/d?sslmode=require&sslrootcert=system", "needs sslmode=verify-full"),
        ("u:hunter2@one:5432,two:5432/d", "only one host"),
        ("u:hunter2@/d?host=/run/postgresql", "for a socket"),
        ("u:hunter2/x@h/d", "%2F"),
        ("u:12/hunter2@h/d", "%2F"),
        ("u:12#hunter2@h/d", "%23"),
        ("u:12?hunter2@h/d", "%3F"),
        ("h/d?password=x#hunter2&sslmode=require", "%23"),
        ("h/d?password=x&hunter2", "%26"),
    ] {
        assert_refused(&format!("[database]\nurl = 'postgres://{rest}'"), cause);
    }
    let harmless = check(
        "[database]\nurl = 'postgresql://u:p@h/d?connect_timeout=5&channel_binding=prefer&target_session_attrs=read-write'",
    );
    assert!(
        harmless.ok && harmless.out.contains("connect_timeout has no effect"),
        "{}",
        harmless.err
    );
}

#[tokio::test]
#[ignore = "changes the settings of a private Postgres"]
async fn encryption_is_as_strict_as_libpq_would_make_it() {
    assert!(std::env::var_os("DATABASE_URL").is_none(), "it must not change a shared server");
    let cluster = Cluster::start(Durability::Fast).unwrap();
    let db = Database::on(&cluster).await;
    let (own, foreign) = (Certificates::new(), Certificates::new());
    let file = tempfile::NamedTempFile::new().unwrap();
    let migrate = |query: &str, variable: (&str, &str)| {
        let url = format!("{}?{query}", db.url).replace("127.0.0.1", "localhost");
        fs::write(&file, with_url(&url).to_string()).unwrap();
        finish(command(&["migrate", "--config"]).arg(file.path()).env(variable.0, variable.1), b"")
            .err
    };
    let nothing = ("PGSSLMODE", "");
    for (query, variable) in
        [("ssl=true", nothing), ("requiressl=1", nothing), ("", ("PGREQUIRESSL", "1"))]
    {
        assert!(migrate(query, variable).contains("does not support TLS"), "{query}");
    }
    assert!(migrate("", ("PGSSLMODE", "required")).contains("PGSSLMODE"));

    // The server writes its own copies, so that it owns them.
    let folder = db.column("SHOW data_directory").await.remove(0);
    for (from, to) in [("server.pem", "server.crt"), ("server.key", "server.key")] {
        let text = fs::read_to_string(own.path(from)).unwrap();
        let lines = format!("SELECT unnest(string_to_array('{text}', E'\\n'))");
        db.execute(&format!("COPY ({lines}) TO '{folder}/{to}'")).await.unwrap();
        fs::set_permissions(format!("{folder}/{to}"), PermissionsExt::from_mode(0o600)).unwrap();
    }
    db.execute("ALTER SYSTEM SET ssl = on").await.unwrap();
    db.execute("SELECT pg_reload_conf()").await.unwrap();
    db.wait_for("pg_settings WHERE name = 'ssl' AND setting = 'on'").await;
    for mode in ["require", "verify-full"] {
        assert_eq!(
            migrate(&format!("sslmode={mode}&sslrootcert={}", own.path("ca.pem")), nothing),
            ""
        );
        assert!(
            migrate(&format!("sslmode={mode}&sslrootcert={}", foreign.path("ca.pem")), nothing)
                .contains("certificate")
        );
    }
    assert!(migrate("sslrootcert=system", nothing).contains("certificate"));

    let named = with_url(&format!("{}?sslmode=allow&application_name=a+b", db.url));
    let _quoin = Quoin::start(named, "info").await;
    db.wait_for(
        "pg_stat_activity JOIN pg_stat_ssl USING (pid) WHERE application_name = 'a+b' AND ssl",
    )
    .await;
}
