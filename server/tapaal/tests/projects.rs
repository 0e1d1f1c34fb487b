//! TAPAAL's projects.

use expect_test::expect;
use pnml::{Document, Tree};

const PROJECT: &str = include_str!("../../../fuzz/seeds/everything.tapn");

fn open(text: &str, overrides: &[(String, i64)]) -> Document {
    let tree = Tree::parse(text);
    assert!(cpnls_tapaal::is_project(&tree));
    cpnls_tapaal::read(&tree, "project", overrides)
}

/// Its problems and omissions.
fn remarks(text: &str) -> String {
    let document = open(text, &[]);
    let omissions = document.nets.iter().flat_map(|it| &it.net.omissions);
    let lines = omissions.map(|it| format!("[{}] {}\n", &text[it.span.range()], it.message));
    let problem =
        |it: &net::Problem| format!("{} [{}] {}\n", it.code, &text[it.span.range()], it.message);
    document.problems.iter().map(problem).chain(lines).collect()
}

#[test]
fn the_active_components_are_one_net() {
    assert_eq!(remarks(PROJECT), "");
    expect![[r#"
        net project;

        color Id = 1..2;

        var i: Id;

        place pool = 2;
        place "Left.ready": Id = Id.all;
        place "Right.ready" = 1;
        place "Right.done";

        transition sync {
          in pool: 2;
          in "Right.ready";
          out "Right.done";
          inhibit "Left.ready": 3;
        }

        transition "Right.reset" {
          in "Right.done";
          out "Right.ready";
        }

        property drains: reachable (count(pool) == 0
          and not (count("Right.done") + 2 * count("Left.ready") < 5));
        property ends: eventually deadlock;
        property "comes back": always reachable enabled("Right.reset");
    "#]]
    .assert_eq(&syntax::print(&open(PROJECT, &[]).nets[0].net));
}

#[test]
fn a_constant_can_be_given_another_value() {
    let document = open(PROJECT, &[("batch".to_owned(), 7)]);
    assert_eq!(document.constants, ["batch"]);
    assert_eq!(document.nets[0].net.transitions[0].arcs[0].tokens, net::Multiset::dots(7));
}

#[test]
fn references_lead_from_arcs_queries_and_components_to_nodes() {
    let net = &open(PROJECT, &[]).nets[0].net;
    let pool = net::Item::Place(net::PlaceId(0));
    let uses = net.references.iter().filter(|it| it.target == pool);
    assert_eq!(uses.map(|it| &PROJECT[it.span.range()]).collect::<Vec<_>>(), ["pool"; 3]);
    assert_eq!(net.drawing.places.len(), 3);
}

#[test]
fn time_and_other_queries_are_left_out_with_a_word() {
    let changes = [
        ("[0,inf):1", "[2,4]:1"),
        ("name=\"sync\" player=\"0\" urgent=\"false\"", "name=\"sync\" urgent=\"true\""),
        ("invariant=\"&lt; inf\" name=\"pool\"", "invariant=\"&lt;= batch\" name=\"pool\""),
        ("type=\"CTL\"", "type=\"SMC\""),
        ("AF deadlock", "AF Spare.spare = 1"),
        ("AF deadlock", "AF (deadlock"),
        ("Right.reset", "Right.rest"),
        ("isGame=\"false\"", "isGame=\"true\""),
        ("weight=\"batch\"", "weight=\"many\""),
        ("active=\"true\" id", "active=\"false\" id"),
    ];
    expect![[r#"
        [[2,4]:1] Time is left out, such as this bound. What never fires or is never reached stays so; deadlocks, liveness and bounds may differ.
        [true] Time is left out, such as this urgency. What never fires or is never reached stays so; deadlocks, liveness and bounds may differ.
        [&lt;= batch] Time is left out, such as this bound. What never fires or is never reached stays so; deadlocks, liveness and bounds may differ.
        [comes back] The query `comes back` is skipped: it asks for a probability.
        [ends] The query `ends` is skipped: no active component has `Spare.spare`.
        [ends] The query `ends` is skipped: it ends too early.
        [comes back] The query `comes back` is skipped: unknown transition `Right.rest`; did you mean `Right.reset`?
        [drains] The query `drains` is skipped: it asks for a strategy in a game.
        [ends] The query `ends` is skipped: it asks for a strategy in a game.
        [comes back] The query `comes back` is skipped: it asks for a strategy in a game.
        syntax-error [many] `many` is not an integer
        invalid-declaration [pnml] this TAPAAL project has no active component
    "#]]
        .assert_eq(&changes.map(|(from, to)| remarks(&PROJECT.replace(from, to))).concat());
}

#[test]
fn the_older_form_has_labels_in_place_of_attributes() {
    let value = |tag: &str, value: &str| format!("<{tag}><value>{value}</value></{tag}>");
    let place = [("name", "start"), ("initialMarking", "2"), ("invariant", "&lt; inf")];
    let text = format!(
        "<pnml><net id='Old'><place id='P0'>{}</place><transition id='T0'>{}</transition>\
         <arc source='P0' target='T0' type='timed'>{}</arc>\
         <queries name='empties' query='E&lt;&gt; start == 0'/></net></pnml>",
        place.map(|(tag, text)| value(tag, text)).concat(),
        value("timed", "false") + &value("priority", "3"),
        value("inscription", "[0,inf)"),
    );
    assert_eq!(remarks(&text), "");
    expect![[r#"
        net Old;

        place start = 2;

        transition T0 {
          in start;
        }

        property empties: reachable count(start) == 0;
    "#]]
    .assert_eq(&syntax::print(&open(&text, &[]).nets[0].net));
}
