//! The bindings and weights that GreatSPN's expressions give.

use expect_test::expect;
use net::{ArcKind, Feature, Item, Multiset, Point};

use crate::support::*;

#[track_caller]
fn check(guard: &str, place: &str, weight: &str, expected: &str) {
    assert_eq!(bindings(&read(&with_arc(guard, place, weight), &[])), expected);
}

#[test]
fn a_step_wraps_only_in_a_circular_class() {
    check("", "ring", "<x++>", "r1: 1'r2; r2: 1'r3; r3: 1'r1");
    check("", "line", "<c++>", "c5: 1'c6; c6: 1'c7");
    check("", "line", "<c-->", "c6: 1'c5; c7: 1'c6");
    check("", "line", "<c++-->", "c5: 1'c5; c6: 1'c6");
    check("", "line", "<c7++>", "");
}

#[test]
fn a_step_rules_a_binding_out_only_where_it_is_evaluated() {
    check("", "line", "[c != c7]<c++>", "c5: 1'c6; c6: 1'c7; c7:");
    check("", "plain", "If[c == c7, 9, CN[c++]]", "5: 2'dot; 6: 3'dot; 7: 9'dot");
    check("c == c7 || CN[c++] > 2", "plain", "1", "6: 1'dot");
}

#[test]
fn a_comparison_with_a_color_out_of_range_is_false() {
    check("c++ != c5", "plain", "1", "c5: 1'dot; c6: 1'dot");
    check("!(c++ == c5)", "plain", "1", "c5: 1'dot; c6: 1'dot; c7: 1'dot");
}

#[test]
fn the_number_of_a_color_is_its_position_from_one() {
    check("", "plain", "CN[c]", "5: 1'dot; 6: 2'dot; 7: 3'dot");
    check("", "plain", "CN[k] * CN[c6]", "a: 2'dot; b: 4'dot; z: 6'dot");
    check("Mod[CN[x] - 3, 2] == -1", "plain", "Pow[CN[x], 3] / 3", "2: 2'dot");
}

#[test]
fn the_elements_of_a_tuple_are_sets() {
    check("y == r1", "ring", "<x + y>", "r1,r1: 1'r1; r2,r1: 1'r1 1'r2; r3,r1: 1'r1 1'r3");
    check("y == r1", "ring", "<x - y>", "r1,r1:; r2,r1: 1'r2; r3,r1: 1'r3");
    check("", "ring", "2<All - x - r1 + x>", "r1: 2'r1 2'r2 2'r3; r2: 2'r2 2'r3; r3: 2'r2 2'r3");
    check("", "kind", "<Subclass[k]>", "a: 1'a 1'b; b: 1'a 1'b; z: 1'z");
    check("k !in Low", "plain", "Card[<Ring, Low> + <r1, k>]", "z: 7'dot");
}

#[test]
fn tuples_are_subtracted_where_no_weight_is_negative() {
    check("", "ring", "<All> - <x>", "r1: 1'r2 1'r3; r2: 1'r1 1'r3; r3: 1'r1 1'r2");
    check("x == r1 && y == r2", "ring", "<All> - <x> - <y>", "r1,r2: 1'r3");
    check("x == r1", "ring", "<r2> - (<x> - 2<x>)", "r1: 1'r1 1'r2");
}

#[test]
fn guards_and_filters_choose_tokens() {
    check("x == r1", "pair", "<All, Low>[@[0] != x && @Kind > a]", "r1: 1'(r2, b) 1'(r3, b)");
    let text = include_str!("../arc-guard.PNPRO");
    let document = cpnls_greatspn::read(text, &[]);
    assert_eq!(document.nets.len(), 2);
    for element in document.nets {
        assert_eq!(bindings(&element.net), "k1: 1'k1 / / 1'k1; k2: 1'k2 / 1'k2 / 1'k2");
    }
}

#[test]
fn a_binding_has_every_variable_that_is_mentioned() {
    check("k in Kind", "plain", "1", "a: 1'dot; b: 1'dot; z: 1'dot");
    let rated = project("<transition name='t' delay='CN[k]'/>", "");
    assert_eq!(bindings(&read(&rated, &[])), "a:; b:; z:");
}

#[test]
fn an_inhibitor_arc_tests_each_color() {
    let arcs = "<arc tail='ring' head='t' kind='INHIBITOR' mult='2&lt;x&gt;'/>\
        <arc tail='plain' head='t' type='INHIBITOR' multiplicity='3'/>";
    let net = read(&project("<transition name='t'/>", arcs), &[]);
    assert_eq!(net.transitions[0].arcs[0].kind, ArcKind::Unless);
    assert_eq!(net.transitions[0].inhibitors[0].threshold, 3);
}

#[test]
fn only_the_templates_that_the_net_needs_must_have_values() {
    let text = project(
        "<template name='N' type='INTEGER' last-binding='4'/><template name='mu' type='REAL'/>\
         <constant name='M' consttype='INTEGER' value='N + Floor[2.5]'/>\
         <place name='p' marking='2 * M'/><transition name='t' delay='mu'/>",
        "",
    );
    let marking = |name: &str| read(&text, &[(name.to_owned(), 3)]).places.remove(5).marking;
    assert_eq!([marking("N"), marking("M")], [Multiset::dots(10), Multiset::dots(6)]);
    assert_eq!(cpnls_greatspn::read(&text, &[]).constants, ["M", "N", "mu"]);
    expect![[r#"
        missing-value [N] the template `N` has no value; give it one with `-D N=4`, or in an editor with the setting `constants`
    "#]].assert_eq(&problems(&text));
}

#[test]
fn rates_and_time_are_omissions_and_priorities_are_kept() {
    let check = |types: [&str; 2], features: &[Feature], priorities: [i64; 2]| {
        let nodes =
            format!("<transition name='t' {}/><transition name='u' {}/>", types[0], types[1]);
        let net = read(&project(&nodes, ""), &[]);
        assert_eq!(Vec::from_iter(net.omissions.iter().map(|it| it.feature)), features);
        assert_eq!(Vec::from_iter(net.transitions.iter().map(|it| it.priority)), priorities);
    };
    let (timed, immediate) = ("type='EXP'", "type='IMM'");
    check([immediate, "type='IMM' priority='1'"], &[], [0, 0]);
    check([timed, timed], &[Feature::Rates], [0, 0]);
    check([timed, "type='GEN'"], &[Feature::Rates, Feature::Time], [0, 0]);
    check([timed, "type='IMM' priority='0'"], &[Feature::Rates], [0, 1]);
    check([immediate, "type='GEN'"], &[Feature::Time], [1, 0]);
    check([immediate, "type='IMM' priority='2'"], &[], [1, 2]);
    check([immediate, "type='IMM' priority='CN[x]'"], &[Feature::Priorities], [0, 0]);
}

#[test]
fn spans_point_into_expressions_past_entities() {
    let text = with_arc("x != y && k in Low", "pair", "<x++, z>");
    let net = read(&text.replace("name='plain'", "name='plain' x='2' y='3'"), &[]);
    assert_eq!(net.drawing.places.values().collect::<Vec<_>>(), [&Point { x: 45, y: 60 }]);
    let net = read(&text, &[]);
    let uses = net.references.iter().filter(|it| !matches!(it.target, Item::Sort(_)));
    let uses: Vec<&str> = uses.map(|it| &text[it.span.range()]).collect();
    assert_eq!(uses, ["x", "y", "k", "Low", "t", "pair", "x", "z"]);
    let net::Guard::And(parts) = &net.transitions[0].guard.as_ref().unwrap().guard else {
        panic!()
    };
    assert_eq!(&text[parts[1].span.range()], "k in Low");
}

#[test]
fn a_project_prints_as_readable_text() {
    let net = read(include_str!("../../../../fuzz/seeds/everything.PNPRO"), &[]);
    expect![[r#"
        net Colored;

        color Ring = 1..3;
        color Level = enum { a, b, h1, h2, z };
        color Pair = Ring * Level;
        subset Low of Level = { a..b };
        subset High of Level = { h1..h2 };
        subset Level_part_3 of Level = { z };

        var x, y: Ring;
        var l: Level;

        fun Level_index(c: Level) = count({ d for d: Level if d < c });

        place p: Pair = 2'(Ring.all, Low.all) + 1'(2, z) - 1'(1, a);
        place q: Ring = Ring.all - 1'1;
        place fuel = 4;

        transition t if l < z and l + 1 != h1 and (l in Low or not (x == y - 1))
            and (l in High or l < z) {
          in p: (x, l);
          unless q: 1'x + (1'y - 1'x);
          out p: if not (l in High) then 2'(x + 1, l + 1);
        }

        transition u priority 2 if not (int(x) % 2 == 1) or count(1'x + (1'y - 1'x)) > 1 {
          in fuel: if x == y then 1 else max(Level_index(l) + 1 - 2, 0);
          out p: { (ring, level) for ring: Ring, level: Level
            if ((level in Low and l in Low) or (level in High and l in High)
              or (level in Level_part_3 and l in Level_part_3)) and ring != x and level < z };
          out q: Ring.all + int(y)'y - 1'x;
          inhibit fuel: 5;
        }
    "#]]
    .assert_eq(&syntax::print(&net));
}
