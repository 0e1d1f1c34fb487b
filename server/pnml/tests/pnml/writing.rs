//! Nets written as PNML, then read back.

use expect_test::expect;

use crate::support::*;

pub const EVERYTHING: &str = r#"
    color A = -1..3; color Mode = enum { idle, busy, "<&\">" }; color Other = enum { busy, off };
    color Seat = A * Mode; color Nested = Seat * bool;
    subset Low of A = { -1..0 }; subset High of A = { 1..3 }; color Side = partition { Low, High };
    subset Some of Seat = { (0..2, idle), (1, Mode.all) };
    var x, y: A; var m: Mode; var s: Seat; var b: bool; var d: Side; var o: Other;
    place "a b" as "<A>": Seat = (A.all, idle) - 1'(1, idle) - Some.all;
    place A: A = 2'Low.all + 0'1; place n: Nested; place sides: Side = Side.all; place arc1 = 2;
    transition t if x < y and s in Some or not b and d <= Side(y) and o == busy
        and count(1'x + Low.all) > count(A.all, y) - 1 and contains(High.all, 1'x) {
      in "a b": 2 * (1's + 1'(x + 1, m - 1));
      read arc1;
      out n: ((y, busy), x == y);
      out sides: Side(x);
      out A: empty;
    }"#;

const LARGE: &str = "
    color Big = 1..1000000000000; color Pair = Big * bool; var x: Big; var b: bool; var s: Pair;
    subset Middle of Big = { 10..500000000000, 7 }; subset Few of Big = { 1..3, 2..4 };
    subset Most of Pair = { (3..1000000000000, true) }; subset Any of Big = { Big.all };
    subset Twice of Pair = { (Big.all, true), (1, bool.all) };
    place p: Big = Few.all; place q: Pair = Twice.all;
    transition t if x in Middle and (x, b) in Most { in p: x + 123456789012; out p: x - 1000; }
    transition u if s in Most { out p: x + 999999999999; }
    transition v if x in Any {}";

fn written(source: &str) -> String {
    cpnls_pnml::write(&from_source(source)).unwrap()
}

#[test]
fn every_construct_reads_back() {
    expect![[r#"
        net "net";

        color Mode = enum { idle, busy, "<&\">" };
        color Other = enum { busy, off };
        color A = -1..3;
        color Side = partition { Low, High };
        color Seat = A * Mode;
        color Nested = Seat * bool;
        subset Low of A = { -1..0 };
        subset High of A = { 1..3 };
        subset Some of Seat = { (0, idle), (1, idle.."<&\">"), (2, idle) };
        subset Seat_others of Seat = {
          (-1, idle.."<&\">"), (0, Mode.busy.."<&\">"), (2, Mode.busy.."<&\">"), (3, idle.."<&\">")
        };

        var b: bool;
        var m: Mode;
        var o: Other;
        var x, y: A;
        var s: Seat;
        var d: Side;

        place a_b as "<A>": Seat = (A.all, idle) - (1'(1, idle) + Some.all);
        place A: A = 2'Low.all + 0'1;
        place n: Nested;
        place sides: Side = Side.all;
        place arc1 = 2;

        transition t if (x < y and s in Some)
            or (not (b == true) and not (d > Side(y)) and o == Other.busy
              and count(1'x + 1'-1 + 1'0) > count(A.all, y) - 1 and contains(1'1 + 1'2 + 1'3, 1'x)) {
          in a_b: 2 * (1's + 1'(x + 1, m - 1));
          read arc1;
          out n: ((y, Mode.busy), x == y);
          out sides: Side(x);
          out A: empty;
        }
    "#]].assert_eq(&printed(&written(EVERYTHING)));
}

#[test]
fn long_shifts_and_subsets_of_large_sorts_stay_small() {
    let text = written(LARGE);
    assert!(text.len() < 50_000);
    expect![[r#"
        net "net";

        color Big = 1..1000000000000;
        color Pair = Big * bool;

        var b: bool;
        var x: Big;
        var s: Pair;

        place p: Big = 1'1 + 1'2 + 1'3 + 1'4;
        place q: Pair = Pair.all - (Pair.all - ((Big.all, true) + (1, bool.all)));

        transition t if ((x >= 10 and x <= 500000000000) or x == 7) and x >= 3 and b == true {
          in p: x + 123456789012;
          out p: x - 1000;
        }

        transition u if contains((Big.all - (1'1 + 1'2), true), 1's) {
          out p: x - 1;
        }

        transition v if true and x == x {}
    "#]]
    .assert_eq(&printed(&text));
}

#[test]
fn output_is_valid_without_inhibitor_arcs() {
    assert_valid([EVERYTHING, LARGE, "", "place \"\\u{1}ș\"; place page; place dot;"].map(written));
}

#[test]
fn a_small_shifted_range_becomes_a_cyclic_enumeration() {
    let source =
        "color A = 1..3; var x: A; place p: A = 2; transition t { in p: x + 1; inhibit p: 2; }";
    expect![[r#"
        <?xml version="1.0" encoding="UTF-8"?>
        <pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">
          <net id="net" type="http://www.pnml.org/version-2009/grammar/symmetricnet">
            <name><text>net</text></name>
            <declaration><structure><declarations>
              <namedsort id="dot" name="dot"><dot/></namedsort>
              <namedsort id="A" name="A"><cyclicenumeration>
                <feconstant id="A1" name="1"/>
                <feconstant id="A2" name="2"/>
                <feconstant id="A3" name="3"/>
              </cyclicenumeration></namedsort>
              <variabledecl id="x" name="x"><usersort declaration="A"/></variabledecl>
            </declarations></structure></declaration>
            <page id="page">
              <place id="p">
                <name><text>p</text></name>
                <type><text>A</text><structure><usersort declaration="A"/></structure></type>
                <hlinitialMarking><structure>
                  <numberof><subterm><numberconstant value="1"><positive/></numberconstant></subterm><subterm><useroperator declaration="A2"/></subterm></numberof>
                </structure></hlinitialMarking>
              </place>
              <transition id="t">
                <name><text>t</text></name>
              </transition>
              <arc id="arc1" source="p" target="t">
                <hlinscription><structure>
                  <numberof><subterm><numberconstant value="1"><positive/></numberconstant></subterm><subterm><successor><subterm><variable refvariable="x"/></subterm></successor></subterm></numberof>
                </structure></hlinscription>
              </arc>
              <arc id="arc2" source="p" target="t" type="inhibitor">
                <type value="inhibitor"/>
                <arctype><text>inhibitor</text></arctype>
                <inscription><text>2</text></inscription>
              </arc>
            </page>
          </net>
        </pnml>
    "#]].assert_eq(&written(source));
}

#[test]
fn what_pnml_cannot_list_is_refused_at_its_position() {
    let head = "color Big = 1..1000000; subset Low of Big = { 1..500000 };";
    let sources = [
        format!("{head} place p: Big = Low.all;"),
        format!(
            "{head} subset High of Big = {{ 500001..1000000 }}; color Half = partition {{ Low, High }};"
        ),
    ];
    let refusal = |source: String| {
        describe(&source, &[cpnls_pnml::write(&from_source(&source)).unwrap_err()])
    };
    expect![[r#"
        limit-exceeded [p] PNML has no intervals of colors, and listing `Low` takes more than 100000; only `in` on scalars, or on a tuple of them, can use so large a subset
        limit-exceeded [Half] PNML lists each color of a partition, and `Half` has more than 100000; test its parts with `in` instead
    "#]].assert_eq(&sources.map(refusal).concat());
}
