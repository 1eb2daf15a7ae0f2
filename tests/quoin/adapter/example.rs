//! The example adapter, which signs and verifies with Standard Webhooks' own library, as it is and
//! with one fault at a time.

use std::{
    fs,
    net::TcpListener,
    process::{Command, Stdio},
};

use futures_util::future::join_all;
use tempfile::TempDir;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, BufReader};

use crate::support::{
    Seen, World, eventually, http,
    process::{Running, command, free_port},
    reconcile::{let_time_pass, reconcile},
};

const SECRET: &str = "whsec_AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8=";
const REDIRECT: &str = r#"{"type": "redirect", "url": payment["page"]}"#;

struct Example {
    url: String,
    folder: TempDir,
    process: Running,
}

struct Tried {
    status: i32,
    said: String,
}

impl Example {
    /// With each of `changes` made to its text.
    async fn start(changes: &[(&str, &str)]) -> Self {
        let (source, folder) =
            (concat!(env!("CARGO_MANIFEST_DIR"), "/examples/adapter"), TempDir::new().unwrap());
        // Its provider takes the next port, which nobody else is then given.
        let port = std::iter::repeat_with(|| (free_port(), free_port())).find(|(own, next)| {
            *next == own + 1 && TcpListener::bind(("127.0.0.1", *next)).is_ok()
        });
        let port = port.unwrap().0.to_string();
        let names = ["adapter.py", "pretend_provider.py", "try.toml"];
        let mut texts = names.map(|name| fs::read_to_string(format!("{source}/{name}")).unwrap());
        for (from, to) in changes {
            let text = texts.iter_mut().find(|text| text.contains(from));
            let text = text.unwrap_or_else(|| panic!("the example has no {from}"));
            *text = text.replace(from, to);
        }
        for (name, text) in names.iter().zip(&texts) {
            fs::write(folder.path().join(name), text.replace("8700", &port)).unwrap();
        }
        fs::write(folder.path().join("adapter.key"), format!("{SECRET}\n")).unwrap();
        let mut python = Command::new("python3");
        python.arg("adapter.py").current_dir(&folder).env("no_proxy", "*");
        let process = Running::start(&mut python, folder.path().join("log"));
        let url = format!("http://127.0.0.1:{port}/quoin");
        eventually("the adapter", async || {
            assert!(!process.log().contains("Traceback"), "{}", process.log());
            http().get(&url).send().await.ok()
        })
        .await;
        Self { url, folder, process }
    }

    async fn try_it(&self, pays: bool) -> Tried {
        let wait = if pays { "15s" } else { "1s" };
        let mut trial = command(&[
            "try-adapter",
            "--config",
            "try.toml",
            "--provider",
            "example",
            "--wait",
            wait,
        ]);
        trial.current_dir(&self.folder).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut trial = tokio::process::Command::from(trial).spawn().unwrap();
        let (mut lines, mut said) =
            (BufReader::new(trial.stdout.take().unwrap()).lines(), String::new());
        while let Some(line) = lines.next_line().await.unwrap() {
            if line.starts_with("http://") && pays {
                let form = Seen::at(&line).await.attributes("form", "action").pop();
                Seen::posting(form.as_ref().unwrap_or(&line), "").await;
            }
            said += &format!("{line}\n");
        }
        trial.stderr.take().unwrap().read_to_string(&mut said).await.unwrap();
        Tried { status: trial.wait().await.unwrap().code().unwrap(), said }
    }
}

/// To go in place of `    except Refused as`.
fn empty_on_a_timeout(operation: &str, list: &str) -> String {
    format!(
        "    except TimeoutError:\n        if call['operation'] != '{operation}':\n            raise\n        \
         return 200, head | {{'{list}': []}}\n    except Refused as"
    )
}

impl Tried {
    fn listed_as(&self, word: &str) -> Vec<&str> {
        self.said.lines().filter_map(|line| line.strip_prefix(word)).map(str::trim).collect()
    }
}

#[tokio::test]
#[ignore = "needs Python with standardwebhooks"]
async fn the_example_passes_by_a_redirect_and_by_a_form() {
    let form = r#"{"type": "form", "url": payment["page"], "fields": {"site": "12"}}"#;
    for changes in [&[][..], &[(REDIRECT, form)]] {
        let tried = Example::start(changes).await.try_it(true).await;
        assert_eq!((tried.status, tried.listed_as("passed").len()), (0, 32), "{}", tried.said);
    }
}

#[tokio::test]
#[ignore = "needs Python with standardwebhooks"]
async fn each_broken_adapter_is_caught_for_its_own_fault() {
    let says_no = "    except TimeoutError:\n        return 200, head | {\"refused\": \"other\"}\n    except Refused as";
    let verifies_itself = "call = json.loads(body)\n        \
        own = WEBHOOK.sign(headers.get('webhook-id', ''), datetime.fromtimestamp(int(headers.get('webhook-timestamp', 0)), UTC), body)\n        \
        if own not in headers.get('webhook-signature', ''):\n            return 401, {}";
    let pays_twice = "provider(f\"/payments/{call['reference']}/refunds\", asked | {\"key\": uuid.uuid4().hex}) | asked";
    let checks_then_pays = "    if not any(it['key'] == asked['key'] for it in refunds):\n        \
        LOCK.release(); __import__('time').sleep(0.5); LOCK.acquire()\n    elif known :=";
    let broken: &[(&str, &str, &[&str], &str)] = &[
        (
            "provider(f\"/payments/{call['reference']}/refunds\", asked)",
            pays_twice,
            &["Refunding twice pays once"],
            "again, and no second one",
        ),
        (
            "    if known :=",
            checks_then_pays,
            &["Refunding at the same moment pays once"],
            "the refund",
        ),
        (
            "    except Refused as",
            says_no,
            &[
                "A timeout in opening is not a no",
                "A timeout in looking up is not a no",
                "A timeout in refunding is not a no",
            ],
            "must not be a no",
        ),
        (
            "WEBHOOK.verify(body, headers)",
            "json.loads(body)",
            &[
                "It refuses a call with no signature",
                "It refuses a wrong signature",
                "It refuses a stale signature",
            ],
            "HTTP 401",
        ),
        (
            "call = WEBHOOK.verify(body, headers)",
            verifies_itself,
            &["It refuses a stale signature"],
            "six minutes ago",
        ),
        (
            "if units != int(units):",
            "if False:",
            &["It refuses to round an amount"],
            "the refusal `amount`",
        ),
        (
            "return int(units)",
            "return int(float(call['amount']) * 100)",
            &["It opens an order for the exact amount"],
            "exactly USD 19.99",
        ),
        (
            "\"key\": call[\"reference\"],",
            "\"key\": call[\"reference\"] if call[\"reference\"] not in pretend_provider.PAYMENTS else uuid.uuid4().hex,",
            &["Opening twice gives one order"],
            "again, and no second one",
        ),
        (
            "payment if is_same else",
            "payment if True else",
            &["It refuses a changed amount"],
            "the refusal `conflict`",
        ),
        (
            " or asked[\"units\"] > left",
            "",
            &["It refuses to refund too much"],
            "or a refund that has failed",
        ),
        (
            "return status_of(provider(f\"/payments/{call['reference']}/cancel\", {}))",
            "return look_up(call) and {\"status\": \"closed\"}",
            &["It closes an order for good", "Closing leaves a paid order paid"],
            "the status `closed`",
        ),
        (
            "\"cursor\": page[\"next\"]",
            "\"cursor\": None",
            &["It lists the payment and its refunds"],
            "each once",
        ),
        (
            "WEBHOOK.sign(name, now, body)",
            "WEBHOOK.sign(name, now, body + ' ')",
            &["It sends a signed notice of the payment"],
            "fresh signature",
        ),
        (
            "        return 401, {}",
            "        return (200, {'mode': MODE} | describe({})) if b'describe' in body else (401, {})",
            &["It refuses a call with no signature"],
            "describe",
        ),
        (
            "status_of(provider(f\"/payments/{call['reference']}\"))",
            "status_of(provider(f\"/payments/{call.get('id', call['reference'])}\"))",
            &["A new order is unpaid"],
            "unknown_order",
        ),
        ("{\"new\": \"unpaid\", ", "{", &["A new order is unpaid"], "the status `unpaid`"),
        (
            "\"too_much\": \"amount\"",
            "\"too_much\": \"balance\"",
            &["It refunds nothing of an unpaid order", "It refuses to refund too much"],
            "the refusal `amount`",
        ),
        (
            "\"from\": call[\"from\"]",
            "\"from\": \"2020-01-01T00:00:00Z\"",
            &["It lists nothing from outside the period"],
            "no movement of order",
        ),
        (
            "\"to\": call[\"until\"]",
            "\"to\": \"2999-01-01T00:00:00Z\"",
            &["It lists nothing from outside the period"],
            "no movement of order",
        ),
        (
            "    except Refused as",
            &empty_on_a_timeout("list", "movements"),
            &["A timeout in listing is not a no"],
            "must not be a no",
        ),
    ];
    for some in broken.chunks(4) {
        join_all(some.iter().map(async |(from, to, failures, words)| {
            let tried = Example::start(&[(from, to)]).await.try_it(true).await;
            let failed = tried.listed_as("FAILED");
            assert!(tried.status == 1 && failed.starts_with(failures), "{to}\n{}", tried.said);
            let first: Vec<_> =
                tried.said.lines().skip_while(|line| !line.starts_with("FAILED")).take(4).collect();
            assert!(
                first[1].contains("sent:") && first[2].contains("came back:"),
                "{}",
                tried.said
            );
            assert!(first.concat().contains(words), "{words}\n{}", tried.said);
        }))
        .await;
    }
}

#[tokio::test]
#[ignore = "needs Python with standardwebhooks"]
async fn what_could_not_be_tried_is_no_pass_and_a_live_adapter_is_left_alone() {
    let unpaid = Example::start(&[]).await.try_it(false).await;
    assert_eq!(unpaid.status, 2, "{}", unpaid.said);
    assert_eq!(
        unpaid.listed_as("NOT TRIED"),
        ["It reports a payment exactly", "All that needs a paid order"]
    );

    let mut stopped = Example::start(&[]).await;
    stopped.process.kill();
    let absent = stopped.try_it(true).await;
    assert!(absent.status == 2 && absent.said.contains("was refused"), "{}", absent.said);

    let undrilled = Example::start(&[("if IS_DRILL.get():", "if False:")]).await.try_it(true).await;
    assert!(
        undrilled.status == 2 && undrilled.said.contains("ignored the timeout drill"),
        "{}",
        undrilled.said
    );

    let no_disputes = empty_on_a_timeout("look_up_disputes", "disputes");
    let hidden =
        Example::start(&[("    except Refused as", &no_disputes)]).await.try_it(true).await;
    assert!(
        hidden.status == 2 && hidden.said.contains("`look_up_disputes` ignored"),
        "{}",
        hidden.said
    );

    let guessed = [
        (
            "    if IS_DRILL.get():\n",
            "    if IS_DRILL.get():\n        LOST.add(answer.get('id'))\n",
        ),
        ("LARGEST_CALL =", "LOST = set()\nLARGEST_CALL ="),
        ("[record[\"state\"]]", "['queued' if record['id'] in LOST else record['state']]"),
    ];
    let guessed = Example::start(&guessed).await.try_it(true).await;
    assert!(
        guessed.status == 2 && guessed.said.contains("must never stand for"),
        "{}",
        guessed.said
    );

    let least =
        Example::start(&[(r#"["close", "refund", "disputes", "list", "notices"]"#, "[]")]).await;
    let least = least.try_it(true).await;
    assert_eq!((least.status, least.listed_as("not offered").len()), (0, 5), "{}", least.said);

    let live = Example::start(&[("MODE = \"test\"", "MODE = \"live\"")]).await;
    let refused = live.try_it(true).await;
    assert!(refused.status == 1 && refused.said.contains("is live"), "{}", refused.said);
    assert_eq!(live.process.log().matches("POST /quoin").count(), 1);
}

#[tokio::test]
#[ignore = "needs Python with standardwebhooks"]
async fn the_example_sells_a_course_by_its_notice_and_refunds_it() {
    let example = Example::start(&[]).await;
    let provider = format!(
        "[providers.campus]\nkind = 'adapter'\nurl = '{}'\nsecret = '{SECRET}'",
        example.url
    );
    let world = World::with(&format!("providers = ['campus']\n{provider}")).await;
    let learner = world.arrive(world.request()).await;
    Seen::posting(learner.press("pay").await.header("location"), "").await;
    let paid = world.portal.webhook(learner.id(), "100").await;
    world.db.wait_for("history WHERE summary = 'Notice of a change to a payment'").await;

    assert_eq!(
        world.refund(paid.get("transaction_id"), "USD", "4.35").await.get("refunded_amount"),
        "4.35"
    );
    world.db.wait_for("history WHERE summary = 'Notice of a change to a refund'").await;
    world.outbox_drained().await;
    let_time_pass(&world).await;
    let reconciled = reconcile(&world, &[]).await;
    reconciled.finds(&[]);
    assert_eq!(reconciled.bridge(1, "refunded"), "4.35 = 4.35");
    assert!(world.open_cases().await.is_empty());
}
