//! What tools add to PNML, and what becomes of it.

use expect_test::expect;
use net::{PlaceId, Point, TransitionId};

use crate::support::*;

fn count(tag: &str, value: &str) -> String {
    format!("<{tag}><value>{value}</value></{tag}>")
}

fn arc(source: &str, target: &str, weight: &str) -> String {
    format!("<arc source='{source}' target='{target}'>{}</arc>", count("inscription", weight))
}

#[test]
fn rates_time_priorities_and_unknown_elements_are_omissions() {
    let stochastic = |id: &str, kind: &str, priority: u32| {
        format!(
            "<transition id='{id}'><toolspecific tool='StochasticPetriNet'>\
             <property key='distributionType'>{kind}</property>\
             <property key='priority'>{priority}</property></toolspecific></transition>"
        )
    };
    let pipe = |id: &str, timed, priority| {
        let labels = [("rate", "1.0"), ("timed", timed), ("priority", priority)];
        format!("<transition id='{id}'>{}</transition>", labels.map(|(a, b)| count(a, b)).concat())
    };
    let nodes = "<place id='p'/><transition id='t'/>";
    let pages = [
        pipe("a", "false", "3") + &pipe("b", "false", "3"),
        pipe("a", "false", "1") + &pipe("b", "false", "2"),
        pipe("a", "true", "1") + &pipe("b", "true", "2"),
        pipe("a", "true", "1") + &pipe("b", "false", "1"),
        stochastic("a", "IMMEDIATE", 1) + &stochastic("b", "IMMEDIATE", 1),
        stochastic("a", "IMMEDIATE", 1) + &stochastic("b", "IMMEDIATE", 2),
        stochastic("a", "UNIFORM", 0),
        stochastic("a", "UNIFORM", 2) + &stochastic("b", "UNIFORM", 1),
        "<transition id='a' priority='2' urgent='true'/><transition id='b'/>".into(),
        "<transition id='a' priority='2'/><transition id='b'/>".into(),
        "<transition id='a' priority='0' timed='false' guard='true'/><transition id='b'/>".into(),
        "<transition id='a'><priority><text>high</text></priority></transition>".into(),
        "<transition id='a' urgent='true'/>".into(),
        "<transition id='a' rate='2.0'/>".into(),
        "<transition id='a'><delay><interval><cn>1</cn></interval></delay></transition>".into(),
        "<transition id='a'><toolspecific><time>5</time></toolspecific></transition>".into(),
        "<place id='p' invariant='&lt;= 3'/>".into(),
        format!("{nodes}<inputArc source='p' target='t' inscription='[0,inf)'/>"),
        format!("{nodes}<inputArc source='p' target='t' inscription='[2,3]'/>"),
        "<place id='p'><battery/></place><battery/><cost/>".into(),
        "<place id='p'/>$<place id='q'/>x<place id='r'/>".into(),
        "<place id='p'/>to do<place id='q'/>".into(),
    ];
    let first_clause = |line: &str| line.split(". ").next().unwrap().to_owned() + ";";
    let summary = |page: String| {
        let net = cpnls_pnml::read(&plain(&page)).nets.remove(0).net;
        let priorities = Vec::from_iter(net.transitions.iter().map(|it| it.priority));
        format!(
            "{priorities:?} {}",
            omissions(&plain(&page)).lines().map(first_clause).collect::<String>()
        )
        .trim_end()
        .to_owned()
            + "\n"
    };
    expect![[r#"
        [0, 0]
        [1, 2]
        [0, 0] Rates [1.0] Rates and firing weights are left out;
        [0, 1] Rates [1.0] Rates and firing weights are left out;
        [0, 0]
        [1, 2]
        [0] Time [UNIFORM] Time is left out, such as this distribution;
        [0, 0] Priorities [a] Priorities are left out: `a` outranks `b`;Time [UNIFORM] Time is left out, such as this distribution;
        [0, 0] Priorities [a] Priorities are left out: `a` outranks `b`;Time [true] Time is left out, such as this urgency;
        [2, 0]
        [0, 0]
        [0] Priorities [high] Priorities are left out: this one is no plain number;
        [0] Time [true] Time is left out, such as this urgency;
        [0] Rates [2.0] Rates and firing weights are left out;
        [0] Time [delay] Time is left out, such as this delay;
        [0] Rates [5] Rates and firing weights are left out;
        [] Time [&lt;= 3] Time is left out, such as this bound;
        [0]
        [0] Time [[2,3]] Time is left out, such as this bound;
        [] Element [battery] The unknown element `<battery>` is ignored;Element [cost] The unknown element `<cost>` is ignored;
        []
        [] Element [to do] Text between elements is ignored;
    "#]].assert_eq(&pages.map(summary).concat());
}

#[test]
fn a_capacity_bounds_the_marking_after_a_firing() {
    let labels = count("capacity", "3") + &count("initialMarking", "1");
    let page = [
        format!("<place id='p'>{labels}</place><place id='p_free' capacity='0'/>"),
        ["fill", "drain", "keep", "grow"].map(|id| format!("<transition id='{id}'/>")).concat(),
        arc("fill", "p", "2") + &arc("p", "drain", "1"),
        arc("p", "keep", "1") + &arc("keep", "p", "1"),
        arc("p", "grow", "1") + &arc("grow", "p", "3"),
    ];
    expect![[r#"
        place p = 1; place p_free; place p_free_ = 2; transition fill { in p_free_: 2; out p: 2; } transition drain { in p; out p_free_; } transition keep { read p; } transition grow { in p; in p_free_: 2; out p: 3; }
    "#]].assert_eq(&one_line(&plain(&page.concat())));

    let labels = count("capacity", "5") + &label("hlinitialMarking", &term("all:E"));
    let output = label("hlinscription", &term("subtract(all:E ?x ?y)"));
    let page = format!("<transition id='t'/><arc source='t' target='q'>{output}</arc>");
    expect![[r#"
        place q: E = E.all; place q_free = 2; transition t { in q_free: count(E.all - 1'x - 1'y)'dot; out q: E.all - 1'x - 1'y; }
    "#]].assert_eq(&one_line(&document("", &(place("q", "E", &labels) + &page))));
}

#[test]
fn several_kinds_of_token_in_pipe_are_colors() {
    let page = [
        format!("<place id='p'>{}</place>", count("initialMarking", "Default,2,Red,1,Blue,0")),
        "<transition id='t'/>".into(),
        arc("p", "t", "1") + &arc("t", "p", "Red,2"),
    ];
    expect![[r#"
        place p: Token = 2'Default + 1'Red; transition t { in p: Default; out p: 2'Red; }
    "#]]
    .assert_eq(&one_line(&plain(&page.concat())));
}

#[test]
fn an_inhibitor_arc_may_give_its_type_in_every_form_at_once() {
    let text = plain(
        "<place id='p'/><transition id='t'/><arc source='p' target='t' type='inhibitor'>\
         <type value='inhibitor'/><arctype><text>inhibitor</text></arctype>\
         <inscription><text>2</text></inscription></arc>\
         <transportArc source='p' transition='t' target='p' weight='3'/>",
    );
    expect![[r#"
        place p; transition t { read p: 3; inhibit p: 2; }
    "#]]
    .assert_eq(&(one_line(&text) + &omissions(&text)));
}

#[test]
fn only_guards_and_filters_in_a_text_are_taken_for_dropped() {
    let is_refused = |text: &str| {
        let net = with_arc("", "E", "?x");
        let text = format!("<hlinscription><text>{}</text>", text.replace('<', "&lt;"));
        !problems(&net.replace("<hlinscription>", &text)).is_empty()
    };
    for dropped in ["[x == a]<x>", "<y> + N [CN[x] > 1] <x>", "<x>[@[0] != a]", "CN[x][x != y]<x>"]
    {
        assert!(is_refused(dropped), "{dropped}");
    }
    for whole in ["<x>", "CN[x]<x>", "Card[<x>]<y>", "1'[(x),(y)]", "<Subclass[x]>", "[True]<x>"] {
        assert!(!is_refused(whole), "{whole}");
    }
}

#[test]
fn pages_are_drawn_below_each_other() {
    let at = |tag: &str, x: f64, y: f64| {
        format!("<{tag} id='{tag}'><graphics><position x='{x}' y='{y}'/></graphics></{tag}>")
    };
    let second = at("transition", 10.0, 0.0);
    let net = read(&plain(&format!("{}<page>{second}</page>", at("place", 20.4, 50.0))));
    assert_eq!(net.drawing.places[&PlaceId(0)], Point { x: 20, y: 50 });
    assert_eq!(net.drawing.transitions[&TransitionId(0)], Point { x: 10, y: 170 });
}
