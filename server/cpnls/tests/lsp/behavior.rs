//! The second wave of diagnostics, verdicts, and the commands that explore.

use serde_json::{Value, json};

use crate::client::{Client, each, modern_capabilities, range};
use crate::commands::reason;

const FILE: &str = "untitled:1";

/// With `lock = 2` on its second line, two are inside at once.
const MUTEX: &str = "color P = 1..2; var x: P; place idle: P = P.all; place busy: P;
place lock = 2;
transition enter { in idle: x; in lock; out busy: x; }
transition leave { in busy: x; out idle: x; out lock; }
property mutex: always count(busy) <= 1;
";

/// No search ends on it.
const VAST: &str = "color N = int 0..1000000000; var n, m: N; place a: N = 1'0; place b: N = 1'0;
transition up { in a: n; out a: n + 1; } transition on { in b: m; out b: m + 1; }
property far: reachable (a == 1'999999999 and b == 1'999999998);
";

fn start(options: Value) -> Client {
    let mut capabilities = modern_capabilities();
    capabilities["experimental"] = json!({"cpnlsVerdicts": true, "cpnlsPlayTrace": true});
    Client::exploring(json!({"capabilities": capabilities, "initializationOptions": options}))
}

/// Every publication of a version up to its verdicts, and those.
fn waves(client: &mut Client, version: i32) -> (Vec<Value>, Value) {
    let mut verdicts = client
        .wait_for(|it| it["method"] == "cpnls/verdicts" && it["params"]["version"] == version);
    let published = client.backlog.drain(..).filter(|it| it["params"]["version"] == version);
    let published = published.map(|mut it| it["params"]["diagnostics"].take());
    (published.collect(), verdicts["params"]["nets"].take())
}

fn with_code<'a>(diagnostics: &'a Value, code: &str) -> Vec<&'a Value> {
    diagnostics.as_array().unwrap().iter().filter(|it| it["code"] == code).collect()
}

fn verdict_hint(client: &mut Client) -> Value {
    let whole = json!({"textDocument": {"uri": FILE}, "range": range((0, 0), (99, 0))});
    let hints = client.request("textDocument/inlayHint", whole);
    hints.as_array().unwrap().last().unwrap()["label"].clone()
}

#[test]
fn a_broken_property_is_reported_and_its_trace_plays() {
    let mut client = start(json!({}));
    client.open_without_waiting(FILE, MUTEX);
    let (published, nets) = waves(&mut client, 1);
    assert_eq!(
        published.iter().map(|it| with_code(it, "property-fails").len()).collect::<Vec<_>>(),
        [0, 1]
    );
    let (failure, name) = (with_code(&published[1], "property-fails")[0], range((4, 9), (4, 14)));
    assert_eq!((&failure["range"], &nets[0]["properties"][0]["range"]), (&name, &name));
    client.notification("workspace/inlayHint/refresh");
    assert_eq!(verdict_hint(&mut client), "fails after 2 steps");

    let params = json!({"textDocument": {"uri": FILE}, "range": name, "context": {}});
    let actions = client.request("textDocument/codeAction", params.clone());
    let lenses = client.request("textDocument/codeLens", params);
    for play in [&actions[0]["command"], &lenses[2]["command"]] {
        assert_eq!(play["command"], "cpnls.playTrace");
        assert_eq!(play["arguments"][0]["trace"], failure["data"]["trace"]);
    }
    let argument = json!({"uri": FILE, "steps": failure["data"]["trace"]});
    let busy = client.command("cpnls.simulate", argument)["result"]["places"][1].take();
    assert_eq!((&busy["count"], &busy["range"]), (&json!("2"), &range((0, 55), (0, 59))));

    client.edit(FILE, 2, range((1, 13), (1, 14)), "1");
    let (published, _) = waves(&mut client, 2);
    assert!(with_code(published.last().unwrap(), "property-fails").is_empty());
    assert_eq!(verdict_hint(&mut client), "holds");
    assert!(client.hover(FILE, 4, 10).to_lowercase().contains("holds"));
}

#[test]
fn findings_move_with_the_text_and_outlast_a_typing_error() {
    let mut client = start(json!({}));
    client.open_without_waiting(FILE, MUTEX);
    waves(&mut client, 1);
    let edits = [
        (range((0, 0), (0, 0)), "// é\n".to_owned(), 5),
        (range((1, 0), (1, 0)), "place \n".to_owned(), 6),
        (range((1, 0), (2, 0)), String::new(), 5),
        (range((0, 0), (99, 0)), format!("\n\n\n{}", MUTEX.replace("<= 1", "<  2")), 7),
    ];
    for ((place, text, line), version) in edits.into_iter().zip(2..) {
        client.edit(FILE, version, place, &text);
        let (published, _) = waves(&mut client, version);
        for diagnostics in &published {
            let found = with_code(diagnostics, "property-fails");
            assert_eq!(each(&json!(found), "/range"), json!([range((line, 9), (line, 14))]));
        }
        let age = if version == 3 { " (before the error)" } else { "" };
        assert_eq!(verdict_hint(&mut client), format!("fails after 2 steps{age}"));
    }
    client.edit(FILE, 9, range((7, 0), (8, 0)), "");
    assert!(with_code(&client.diagnostics(FILE, 9), "property-fails").is_empty());
}

#[test]
fn exploring_delays_nothing_and_an_edit_ends_it() {
    let mut client = start(json!({"verify": {"states": 1_000_000_000_000_u64}}));
    client.open(FILE, VAST);
    assert!(client.hover(FILE, 0, 48).contains("place a"));
    client.open("untitled:2", MUTEX);
    client.edit(FILE, 2, range((0, 0), (99, 0)), MUTEX);
    assert_eq!(waves(&mut client, 2).1[0]["complete"], true);
}

#[test]
fn the_settings_bound_and_tune_the_second_wave() {
    let mut client = start(json!({"verify": {"states": 10}}));
    client.open_without_waiting(FILE, VAST);
    assert_eq!(waves(&mut client, 1).1[0]["properties"][0]["label"], "undecided");
    client.edit(FILE, 2, range((0, 0), (99, 0)), MUTEX);
    waves(&mut client, 2);
    let mut configure = |settings: Value| {
        client.notify("workspace/didChangeConfiguration", json!({"settings": {"cpnls": settings}}));
        client.diagnostics(FILE, 2)
    };
    assert!(with_code(&configure(json!({"verify": {"states": 0}})), "property-fails").is_empty());
    configure(json!({"diagnostics": {"severity": {"property-fails": "error"}}}));
    assert_eq!(with_code(&client.diagnostics(FILE, 2), "property-fails")[0]["severity"], 1);
}

#[test]
fn a_timed_net_is_explored_only_on_request() {
    let mut client = start(json!({}));
    client.open_without_waiting(FILE, include_str!("../nets/timed-false-alarm.tapn"));
    let (published, nets) = waves(&mut client, 1);
    assert_eq!((published.len(), nets), (1, json!([])));
    assert_eq!(reason(&client.command("cpnls.verify", json!({"uri": FILE}))), "ignored-feature");
    let argument = json!({"uri": FILE, "ignore": ["time"]});
    assert_eq!(client.command("cpnls.verify", argument)["result"]["complete"], true);
    let game = client.command("cpnls.simulate", json!({"uri": FILE}));
    assert!(game["result"]["warnings"][0].as_str().unwrap().starts_with("Time is left out"));
}

#[test]
fn priorities_are_honored_unless_they_are_ignored() {
    let mut client = start(json!({}));
    client.open_without_waiting(FILE, include_str!("../nets/priorities.pnml"));
    assert_eq!(waves(&mut client, 1).1[0]["summary"], "Explored all 2 markings; 1 is dead.");
    for (ignore, markings, refusal) in [
        (json!([]), "2", json!("`slow` is not enabled: `fast` is, and has a higher priority")),
        (json!(["priorities"]), "3", json!(null)),
    ] {
        let argument = json!({"uri": FILE, "ignore": ignore, "without": ["values"], "steps": [{"transition": "slow"}]});
        assert_eq!(
            client.command("cpnls.verify", argument.clone())["result"]["markings"],
            markings
        );
        assert_eq!(
            client.command("cpnls.simulate", argument)["result"]["refused"]["message"],
            refusal
        );
    }
}

#[test]
fn verify_returns_the_report_with_ranges() {
    let mut client = Client::start();
    client.open_without_waiting(FILE, MUTEX);
    let mut report = client.command("cpnls.verify", json!({"uri": FILE, "quotient": false}));
    let (report, name) = (report["result"].take(), range((4, 9), (4, 14)));
    assert_eq!(report["markings"], "4");
    let (mutex, failure) = (&report["properties"]["mutex"], &report["diagnostics"][0]);
    assert_eq!((&mutex["verdict"], &mutex["range"]), (&json!("false"), &name));
    assert_eq!((&failure["trace"], &failure["range"]), (&mutex["trace"], &name));
    let unknown = client.command("cpnls.verify", json!({"uri": FILE, "properties": ["other"]}));
    assert_eq!(unknown["error"]["data"], json!({"reason": "unknown-name", "names": ["mutex"]}));
}

#[test]
fn cancelling_the_progress_of_verify_gives_what_is_known() {
    let mut client = Client::start();
    client.open_without_waiting(FILE, VAST);
    let command =
        json!({"command": "cpnls.verify", "arguments": [{"uri": FILE}], "workDoneToken": 7});
    let id = client.ask("workspace/executeCommand", command);
    client.notification("$/progress");
    client.notify("window/workDoneProgress/cancel", json!({"token": 7}));
    assert_eq!(client.response(id)["result"]["stopped"], "cancelled");
}

#[test]
fn the_game_takes_variables_of_any_name() {
    let mut client = Client::start();
    client.open_without_waiting(
        FILE,
        "color B = bool * bool; var uri: B; place p: B; transition t { out p: uri; }",
    );
    let steps = json!([{"transition": "t", "binding": {"uri": "(true, false)"}}]);
    let game = client.command("cpnls.simulate", json!({"uri": FILE, "steps": steps}));
    assert_eq!(
        game["result"]["places"][0]["tokens"],
        json!([{"color": "(true, false)", "count": "1"}])
    );
}

#[test]
fn the_second_wave_withdraws_an_overflow_or_gives_it_a_trace() {
    let net = |free| {
        format!(
            "var n: int 0..2; place lent: int 0..2 = 0; place free = {free}; place used;
transition lend {{ in free; out used; in lent: n; out lent: n + 1; }}
transition back if n > 0 {{ in used; out free; in lent: n; out lent: n - 1; }}"
        )
    };
    for (free, steps) in [(2, vec![]), (3, vec![2])] {
        let mut client = start(json!({}));
        client.open_without_waiting(FILE, &net(free));
        let (published, _) = waves(&mut client, 1);
        assert_eq!(with_code(&published[0], "out-of-range-output").len(), 1);
        let found = with_code(&published[1], "out-of-range-output");
        let lengths = found.iter().map(|it| it["data"]["trace"].as_array().unwrap().len());
        assert_eq!(lengths.collect::<Vec<_>>(), steps);
    }
}

#[test]
fn constants_give_a_run_for_each_value_and_its_trace_plays() {
    let mut client = Client::start();
    client.open_without_waiting(FILE, &MUTEX.replace("lock = 2;", "lock = K; const K = 1;"));
    let argument = json!({"uri": FILE, "constants": {"K": "1..5"}});
    let runs = client.command("cpnls.verify", argument)["result"]["runs"].take();
    assert_eq!(each(&runs, "/properties/mutex/verdict"), json!(["true", "false"]));
    let (constants, steps) = (&runs[1]["constants"], &runs[1]["properties"]["mutex"]["trace"]);
    let argument = json!({"uri": FILE, "constants": constants, "steps": steps});
    assert_eq!(&client.command("cpnls.simulate", argument)["result"]["steps"], steps);
    let unknown = json!({"uri": FILE, "constants": {"L": 1}});
    assert_eq!(reason(&client.command("cpnls.size", unknown)), "unknown-name");
}
