//! Every sort and operator of the symmetric-net grammar.

use expect_test::expect;
use net::Item;

use crate::support::*;

fn inscription(declarations: &str, sort: &str, notation: &str) -> String {
    let net = read(&with_arc(declarations, sort, notation));
    syntax::print_multiset(&net, &net.transitions[0].arcs[0].tokens)
}

fn guard(declarations: &str, notation: &str) -> String {
    let net = read(&with_guard(declarations, notation));
    syntax::print_guard(&net, &net.transitions[0].guard.as_ref().unwrap().guard)
}

#[test]
fn multisets() {
    let cases = [
        ("E", "?x"),
        ("E", "tuple(?x)"),
        ("E", "numberof(2 ?x)"),
        ("E", "numberof(0 ?x)"),
        ("E", "numberof(?x)"),
        ("E", "numberof(2 ?x #a)"),
        ("E", "numberof(addition(1 mult(2 3) div(7 2) mod(7 4) subtraction(1 2)) all:E)"),
        ("E", "add(add(?x #a) add(#b add(?y)))"),
        ("E", "subtract(subtract(all:E ?x) ?y #a)"),
        ("E", "subtract(all:E subtract(?x ?y))"),
        ("E", "scalarproduct(cardinality(add(?n r2)) add(?x ?y))"),
        ("E", "empty:E"),
        ("E", "successor(successor(predecessor(successor(?x))))"),
        ("E", "predecessor(#a)"),
        ("E", "add(#ab #justc)"),
        ("R", "add(r2 successor(r5))"),
        ("P", "add(?p tuple(?x r1))"),
        ("P", "tuple(add(#a ?x) all:R)"),
        ("B", "add(true equality(?x ?y))"),
        ("Parts", "add(#ab part(?x))"),
        ("dot", "add(dotconstant numberof(2 dotconstant))"),
    ];
    let lines = cases.map(|(sort, it)| format!("{it}  =>  {}\n", inscription("", sort, it)));
    expect![[r#"
        ?x  =>  x
        tuple(?x)  =>  x
        numberof(2 ?x)  =>  2'x
        numberof(0 ?x)  =>  0'x
        numberof(?x)  =>  x
        numberof(2 ?x #a)  =>  2 * (1'x + 1'a)
        numberof(addition(1 mult(2 3) div(7 2) mod(7 4) subtraction(1 2)) all:E)  =>  12'E.all
        add(add(?x #a) add(#b add(?y)))  =>  1'x + 1'a + 1'b + 1'y
        subtract(subtract(all:E ?x) ?y #a)  =>  E.all - 1'x - 1'y - 1'a
        subtract(all:E subtract(?x ?y))  =>  E.all - (1'x - 1'y)
        scalarproduct(cardinality(add(?n r2)) add(?x ?y))  =>  count(1'n + 1'2) * (1'x + 1'y)
        empty:E  =>  empty
        successor(successor(predecessor(successor(?x))))  =>  x + 2
        predecessor(#a)  =>  c
        add(#ab #justc)  =>  ab.all + justc.all
        add(r2 successor(r5))  =>  1'2 + 1'1
        add(?p tuple(?x r1))  =>  1'p + 1'(x, 1)
        tuple(add(#a ?x) all:R)  =>  (1'a + 1'x, R.all)
        add(true equality(?x ?y))  =>  1'true + 1'(x == y)
        add(#ab part(?x))  =>  1'Parts.ab + 1'Parts(x)
        add(dotconstant numberof(2 dotconstant))  =>  1'dot + 2'dot
    "#]]
    .assert_eq(&lines.concat());
}

#[test]
fn guards() {
    let cases = [
        "and(and(true ?flag) or(or(?flag not(?flag)) true) ?flag)",
        "imply(?flag inequality(?x #a))",
        "and(lessthan(?x ?y) lessthanorequal(r2 ?n) greaterthan(#b ?x) greaterthanorequal(?n 3))",
        "equality(tuple(?x r1) ?p)",
        "equality(tuple(?x r1) tuple(#a ?n))",
        "inequality(add(?x ?y) subtract(all:E #a))",
        "contains(all:E numberof(2 ?x))",
        "and(lt(cardinalityof(add(?x ?y) #a) 2) geq(1 2))",
        "and(equality(part(?x) #ab) inequality(#justc ?y))",
        "and(ltp(part(?x) part(?y)) gtp(part(?x) #ab))",
    ];
    let lines = cases.map(|it| format!("{it}\n  {}\n", guard("", it)));
    expect![[r#"
        and(and(true ?flag) or(or(?flag not(?flag)) true) ?flag)
          true and flag == true and (flag == true or not (flag == true) or true) and flag == true
        imply(?flag inequality(?x #a))
          not (flag == true) or x != a
        and(lessthan(?x ?y) lessthanorequal(r2 ?n) greaterthan(#b ?x) greaterthanorequal(?n 3))
          x < y and 2 <= n and b > x and n >= 3
        equality(tuple(?x r1) ?p)
          (x, 1) == p
        equality(tuple(?x r1) tuple(#a ?n))
          (x, 1) == (a, n)
        inequality(add(?x ?y) subtract(all:E #a))
          1'x + 1'y != E.all - 1'a
        contains(all:E numberof(2 ?x))
          contains(E.all, 2'x)
        and(lt(cardinalityof(add(?x ?y) #a) 2) geq(1 2))
          count(1'x + 1'y, a) < 2 and 1 >= 2
        and(equality(part(?x) #ab) inequality(#justc ?y))
          x in ab and not (y in justc)
        and(ltp(part(?x) part(?y)) gtp(part(?x) #ab))
          Parts(x) < Parts(y) and Parts(x) > Parts.ab
    "#]]
    .assert_eq(&lines.concat());
}

#[test]
fn operators_take_arguments_from_their_caller() {
    let operators = [
        operator("pair", &[("x", "E"), ("k", "R")], "tuple(#next(?x) ?k)"),
        operator("next", &[("y", "E")], "successor(?y)"),
        operator("both", &[("v", "E")], "add(?v ?x)"),
        operator("isA", &[("v", "E")], "equality(?v #first)"),
        operator("first", &[], "#a"),
    ]
    .concat();
    assert_eq!(inscription(&operators, "P", "#pair(#next(?y) r3)"), "(y + 2, 3)");
    assert_eq!(inscription(&operators, "E", "#both(#both(#first))"), "1'a + 1'x + 1'x");
    assert_eq!(guard(&operators, "or(#isA(?x) #isA(?y))"), "x == a or y == a");
}

#[test]
fn one_constant_id_in_two_enumerations_takes_the_sort_of_its_position() {
    let other = "<namedsort id='F' name='F'><finiteenumeration><feconstant id='c' name='c'/>\
        <feconstant id='d' name='d'/></finiteenumeration></namedsort>\
        <variabledecl id='f' name='f'><usersort declaration='F'/></variabledecl>";
    let net = read(&with_guard(other, "and(equality(#c ?f) equality(#c ?x))"));
    let constants = net.references.iter().filter_map(|reference| match reference.target {
        Item::Constant(sort, ordinal) => Some((net[sort].name.as_str(), ordinal)),
        _ => None,
    });
    assert_eq!(constants.take(2).collect::<Vec<_>>(), [("F", 0), ("E", 2)]);
}

#[test]
fn equal_ranges_are_one_sort_only_where_they_are_mixed() {
    let twin = "<namedsort id='S' name='S'><finiteintrange start='1' end='5'/></namedsort>";
    let sort_of_place = |notation| {
        let net = read(&with_arc(twin, "S", notation));
        net[net.places[0].sort].name.clone()
    };
    assert_eq!(sort_of_place("r1"), "S");
    assert_eq!(sort_of_place("?n"), "R");
}

#[test]
fn a_partition_must_cover_its_sort_only_to_be_a_sort() {
    let partition = "<partition id='Few' name='Few'><usersort declaration='R'/>\
        <partitionelement id='low' name='low'>"
        .to_owned()
        + &term("r1")
        + &term("r2")
        + "</partitionelement></partition>";
    assert_eq!(inscription(&partition, "R", "#low"), "low.all");
    expect![[r#"
        invalid-declaration [Few] `Few` is not a partition: `3` is in none of its elements
    "#]]
    .assert_eq(&problems(&with_arc(&partition, "Few", "#low")));
}

#[test]
fn references_and_sites_point_at_ids() {
    let text = with_arc("", "E", "add(?x #b #ab)");
    let net = read(&text);
    let mut references = net.references.clone();
    references.sort_by_key(|reference| reference.span);
    let names: Vec<&str> = references.iter().map(|it| &text[it.span.range()]).collect();
    assert_eq!(names[..6], ["E", "q", "t", "x", "b", "ab"]);
    let arc = net.transitions[0].arcs[0].site;
    assert_eq!(&text[arc.name.range()], "arc");
    assert!(
        text[arc.whole.range()].starts_with("<arc ") && text[arc.whole.range()].ends_with("</arc>")
    );
}
