use cpnls_syntax::{DefinitionKind, print, print_guard, print_multiset};
use expect_test::expect;
use net::{Color, Item, Multiset, Number, SortKind, VariableId};

use crate::{PRELUDE, read_valid};

fn tokens(arc: &str) -> Multiset {
    let source = read_valid(&format!("{PRELUDE}transition t {{ out {arc}; }}"));
    source.net.transitions[0].arcs[0].tokens.clone()
}

#[test]
fn sums_and_differences_go_left_to_right() {
    let one = |id| Multiset::One(Color::Variable(VariableId(id)));
    let counted = |count, id| Multiset::Scale(Number::Literal(count), Box::new(one(id)));
    let less = Multiset::Difference(vec![counted(1, 0), counted(2, 1), counted(3, 0)]);
    assert_eq!(tokens("p: 1'x - 2'y - 3'x + 4'y"), Multiset::Sum(vec![less, counted(4, 1)]));
    let shifted = Color::Shift { color: Box::new(Color::Variable(VariableId(0))), by: -4 };
    assert_eq!(tokens("p: x + 1 - N"), Multiset::One(shifted));
    assert_eq!(tokens("lock"), Multiset::dots(1));
    assert_eq!(tokens("lock: N - 2"), Multiset::dots(3));
}

#[test]
fn multisets_print_as_they_read() {
    let net = read_valid(PRELUDE).net;
    for arc in [
        "p: x - 1",
        "p: 1'3",
        "p: empty",
        "p: 2'A.all - 1'(x + 1)",
        "p: 2 * (1'x + Low.all)",
        "p: A.all - (1'x - 1'y)",
        "p: 1'x + (A.all - 1'y)",
        "p: (count(1'x + 1'y, 3) * 2 - 1)'x",
        "q: (A.all - 1'x, idle)",
        "q: 1's + 1'(1, busy)",
        "lock: 2",
    ] {
        let printed = print_multiset(&net, &tokens(arc));
        assert_eq!(Some(printed.as_str()), arc.split_once(": ").map(|it| it.1));
    }
}

#[test]
fn guards_lower_to_their_meaning() {
    let mut report = String::new();
    for guard in [
        "x = 1 && !(y < 2) || b",
        "x < N + 1",
        "0 >= x",
        "x != 9",
        "s == (9, m)",
        "(x, 1) != (2, y)",
        "(x, Mode.idle) == s",
        "x in Low and x in 2..4 and y in 0..3 and x in 7..9 and m in busy..busy",
        "Side(x + 1) == High",
        "1'x + 1'y != 2'3",
        "contains(Low.all, x)",
        "count(1'A(1) + 1'2) > 1",
        "(x < y) == b",
        "idle + 3 == m",
        "N > 2",
    ] {
        let net = read_valid(&format!("{PRELUDE}transition t if {guard} {{}}")).net;
        let lowered = &net.transitions[0].guard.as_ref().unwrap().guard;
        report += &format!("{guard}  =>  {}\n", print_guard(&net, lowered));
    }
    expect![[r#"
        x = 1 && !(y < 2) || b  =>  (x == 1 and not (y < 2)) or b == true
        x < N + 1  =>  x >= 1
        0 >= x  =>  x < 1
        x != 9  =>  x >= 1
        s == (9, m)  =>  false and s == (1, m)
        (x, 1) != (2, y)  =>  (x, A(1)) != (A(2), y)
        (x, Mode.idle) == s  =>  (x, idle) == s
        x in Low and x in 2..4 and y in 0..3 and x in 7..9 and m in busy..busy  =>  x in Low and x >= 2 and x <= 4 and y <= 3 and x < 1 and m >= busy
        Side(x + 1) == High  =>  Side(x + 1) == Side.High
        1'x + 1'y != 2'3  =>  1'x + 1'y != 2'3
        contains(Low.all, x)  =>  contains(Low.all, 1'x)
        count(1'A(1) + 1'2) > 1  =>  count(1'A(1) + 1'A(2)) > 1
        (x < y) == b  =>  (x < y) == b
        idle + 3 == m  =>  busy == m
        N > 2  =>  5 > 2
    "#]].assert_eq(&report);
}

#[test]
fn declarations_come_in_any_order() {
    let source = read_valid(
        "place p: B = 1'(-3, dot); color B = A * dot; color A = -M..M % 2; const M = K / 2; const K = 7;",
    );
    let range = source.net.sorts.iter().find(|sort| sort.name == "A").unwrap();
    assert_eq!(range.kind, SortKind::Range { first: -3, last: 1 });
    assert_eq!(source.net.name, "test");
}

#[test]
fn overrides_reach_dependent_constants() {
    let overrides = [("N".to_owned(), 1), ("N".to_owned(), 100), ("other".to_owned(), 0)];
    let source = cpnls_syntax::read("const N = 5; const M = 2 * N;", "test", &overrides);
    let values: Vec<_> = source.definitions.iter().map(|it| it.value).collect();
    assert_eq!(values, [Some(100), Some(200)]);
}

#[test]
fn the_expected_set_decides_between_shared_names() {
    let net = read_valid("color A = enum { a, b }; color B = enum { b, a }; place p: B = a;").net;
    let expected = Color::Constant { sort: net.places[0].sort, ordinal: 1 };
    assert_eq!(net.places[0].marking, Multiset::One(expected));
}

#[test]
fn awkward_names_survive_printing() {
    let text = r#"net "my net";
        color Job = enum { read, "in", all, empty, dot, "é 1" };
        color Task = Job;
        color Digit = enum { "3", "4" };
        var var: Task;
        place out as "Out tray": Task = 1'read + 1'Job."all" + 1'dot;
        place "1": Digit = Digit.all;
        transition read if var != empty and dot(dot) == dot { read out: var; in out: 0'Job.all; }"#;
    let printed = print(&read_valid(text).net);
    expect![[r#"
        net "my net";

        color Job = enum { "read", "in", all, empty, dot, "é 1" };
        color Digit = 3..4;

        var "var": Job;

        place "out" as "Out tray": Job = 1'"read" + 1'all + 1'Job.dot;
        place "1": Digit = Digit.all;

        transition "read" if "var" != Job.empty and dot(dot) == dot(dot) {
          in "out": 0'Job.all;
          read "out": "var";
        }
    "#]]
    .assert_eq(&printed);
    assert_eq!(print(&read_valid(&printed).net), printed);
}

#[test]
fn printing_reads_as_a_person_writes() {
    let numbered: Vec<_> = (1..=10).map(|n| format!("Id{n}")).collect();
    let long: Vec<_> = (1..=12).rev().map(|n| format!("station{n}")).collect();
    let text = format!(
        r#"color "Id set" = enum {{ {} }}; color Stop = enum {{ {} }}; color Two = 1..2;
        var "x-2", x_2, a: "Id set";
        place p: Two = 3'2 + 3'1; place q: "Id set" = 1'Id2; place r: Stop = 1'{};
        transition t {{ out q: 1'"x-2"; in q: "x-2"; out p: 1'1; }}"#,
        numbered.join(", "),
        long.join(", "),
        long[1..].join(" + 1'"),
    );
    expect![[r#"
        net test;

        /// Id1 to Id10
        color Id_set = 1..10;
        color Stop = enum {
          station12, station11, station10, station9, station8, station7, station6, station5, station4,
          station3, station2, station1
        };
        color Two = 1..2;

        var a, x_2, x_2_2: Id_set;

        place p: Two = 3'Two.all;
        place q: Id_set = 1'2;
        place r: Stop = 1'station11 + 1'station10 + 1'station9 + 1'station8 + 1'station7
          + 1'station6 + 1'station5 + 1'station4 + 1'station3 + 1'station2 + 1'station1;

        transition t {
          read q: x_2;
          out p: 1'1;
        }
    "#]].assert_eq(&print(&read_valid(&text).net));
}

#[test]
fn line_endings_and_marks_do_not_matter() {
    let text = format!("// note\n{PRELUDE}transition t {{\n in p: x; // why\n}}");
    let plain = print(&read_valid(&text).net);
    for variant in [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace(' ', "\u{a0}\t"),
        format!("\u{feff}{text}"),
    ] {
        assert_eq!(print(&read_valid(&variant).net), plain);
    }
}

#[test]
fn uses_and_docs_are_found() {
    let text = "const K = 1; /// Not mine.\n/// One.\n// Aside.\n/// Two.\ncolor A = K..K; place p: A = K;";
    let source = read_valid(text);
    let (_, constant) = source.definition_at(text.rfind('K').unwrap() as u32).unwrap();
    assert_eq!(source.definitions[constant].kind, DefinitionKind::Const);
    assert_eq!(source.uses_of(constant).count(), 3);
    let targets: Vec<_> = source.net.references.iter().map(|it| it.target).collect();
    assert_eq!(targets, [Item::Sort(source.net.places[0].sort)]);
    assert_eq!(source.doc(source.definitions[1].site.whole).as_deref(), Some("One.\nTwo."));
    assert_eq!(source.doc(source.definitions[2].site.whole), None);
}

#[test]
fn a_listed_marking_prints_as_the_product_that_it_is() {
    let printed = |marking: &str| {
        let text =
            format!("color A = 1..2; color B = 1..3; color P = A * B; place p: P = {marking};");
        cpnls_syntax::print(&read_valid(&text).net).lines().last().unwrap().to_owned()
    };
    assert_eq!(printed("2'(1, 3) + 2'(2, 3)"), "place p: P = 2'(A.all, 3);");
    for kept in ["1'(1, 3) + 2'(2, 3)", "1'(1, 2) + 1'(2, 3)", "1'(1, 3) + 1'(1, 3)"] {
        assert_eq!(printed(kept), format!("place p: P = {kept};"));
    }
}
