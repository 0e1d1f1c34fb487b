//! Mistakes in a net: where they are reported, and what is left of the net.

use expect_test::expect;

use crate::support::*;

#[test]
fn ill_typed_terms() {
    let arcs = [
        ("E", "?n"),
        ("E", "all:R"),
        ("E", "dotconstant"),
        ("E", "tuple(?x ?y)"),
        ("E", "numberof(-1 ?x)"),
        ("E", "numberof(?x ?x)"),
        ("E", "numberof(div(1 0) ?x)"),
        ("E", "numberof(2)"),
        ("E", "successor(all:E)"),
        ("E", "successor(?x ?y)"),
        ("E", "#a(?x)"),
        ("E", "#twice(?n)"),
        ("E", "subtract"),
        ("E", "add(subterm)"),
        ("R", "r6"),
        ("R", "addition(?n 1)"),
        ("R", "#ab"),
        ("P", "successor(?p)"),
    ];
    let twice = operator("twice", &[("v", "R")], "add(?v ?v)");
    let mut report = arcs.map(|(sort, it)| problems(&with_arc(&twice, sort, it))).concat();
    let guards =
        ["?x", "equality(?x ?n)", "lessthan(?p ?p)", "lessthan(all:E ?x)", "not(true true)"];
    report += &guards.map(|it| problems(&with_guard("", it))).concat();
    expect![[r#"
        type-mismatch [variable] expected a color of `E`, found one of `R`
        type-mismatch [all] expected a color of `E`, found one of `R`
        type-mismatch [dotconstant] expected a color of `E`, found one of `dot`
        type-mismatch [tuple] expected a color of `E`, found a tuple of 2
        out-of-range [numberconstant] a count cannot be negative
        type-mismatch [variable] expected an integer, found `<variable>`
        arithmetic-error [numberconstant] division by zero
        syntax-error [numberof] this `<numberof>` takes 2 subterms, but has 1
        type-mismatch [all] expected a color of `E`, found a multiset
        syntax-error [successor] this `<successor>` takes 1 subterm, but has 2
        syntax-error [useroperator] this `<useroperator>` takes 0 subterms, but has 1
        type-mismatch [variable] expected a color of `E`, found one of `R`
        syntax-error [subtract] this `<subtract>` has no subterms
        syntax-error [subterm] this `<subterm>` is empty
        out-of-range [finiteintrangeconstant] 6 is not in `R`, which is 1..5
        type-mismatch [addition] expected a color of `R`, found the integer `<addition>`; shift with `<successor>`
        type-mismatch [useroperator] expected a color of `R`, found one of `E`
        type-mismatch [successor] expected a color of `P`, found a shift, which a tuple does not have
        type-mismatch [variable] expected a color of `bool`, found one of `E`
        type-mismatch [variable] expected a color of `E`, found one of `R`
        type-mismatch [lessthan] tuples have no order for `<lessthan>`
        type-mismatch [lessthan] multisets have no order for `<lessthan>`
        syntax-error [not] this `<not>` takes 1 subterm, but has 2
    "#]].assert_eq(&report);
}

#[test]
fn faulty_declarations_and_nodes() {
    let sort =
        |id: &str, content: &str| format!("<namedsort id='{id}' name='{id}'>{content}</namedsort>");
    let uses_it = place("q", "S", "");
    let texts = [
        document(&sort("S", "<finiteintrange start='2' end='1'/>"), &uses_it),
        document(&sort("S", "<finiteintrange start='1' end='N'/>"), &uses_it),
        document(&sort("S", "<finiteenumeration/>"), &uses_it),
        document(
            &sort(
                "S",
                "<finiteenumeration><feconstant id='z'/><feconstant id='z'/></finiteenumeration>",
            ),
            "",
        ),
        document("<arbitrarysort id='S' name='S'/>", &uses_it),
        document(&sort("E", "<dot/>"), ""),
        document("", &place("q", "E", &label("hlinitialMarking", &term("?x")))),
        document("", &place("q", "E", "<initialMarking><text>1</text></initialMarking>")),
        document(
            "",
            &(place("q", "E", "") + "<transition id='t'/><arc id='k' source='q' target='t'/>"),
        ),
        plain("<place id='p'/><transition id='p'/>"),
        plain("<place/>"),
        plain("<place id='p'><initialMarking><text>1.5</text></initialMarking></place>"),
        plain("<place id='p'><initialMarking/><initialMarking/></place>"),
        plain("<place id='p'/><arc source='p' target='p'/>"),
        plain("<transition id='t'/><referencePlace id='r' ref='t'/>"),
        plain("<referencePlace id='r' ref='s'/><referencePlace id='s' ref='r'/>"),
    ];
    expect![[r#"
        invalid-declaration [finiteintrange] the range 2..1 has no colors
        unsupported [N] `N` is a parameter where PNML needs a number, as GreatSPN's export leaves it; put its value there, or open the `.PNPRO` itself
        invalid-declaration [finiteenumeration] this enumeration has no colors
        duplicate-name [z] the id `z` is used twice
        unsupported [arbitrarysort] `<arbitrarysort>` has no definition to unfold; use a `<namedsort>` or `<namedoperator>`
        duplicate-name [E] the id `E` is used twice
        type-mismatch [x] an initial marking cannot use the variable `x`
        type-mismatch [1] `q` holds colors of `E`; say which in an `<hlinitialMarking>`
        type-mismatch [k] `q` holds colors of `E`; say which in an `<hlinscription>`
        duplicate-name [p] the id `p` is used twice
        syntax-error [place] `<place>` lacks its `id`
        syntax-error [1.5] `1.5` is not an integer
        syntax-error [initialMarking] a second `<initialMarking>` in a place
        invalid-declaration [arc] this arc joins two places, `p` and `p`, but must join a place and a transition
        type-mismatch [referencePlace] expected a reference to a place, found a transition
        recursive-definition [s] the reference `s` leads back to itself
    "#]].assert_eq(&texts.map(|text| problems(&text)).concat());
}

#[test]
fn each_misspelling_is_reported_with_a_fix() {
    let page = [
        place("think", "Part", ""),
        place("eat", "B", ""),
        format!("<transition id='take'>{}</transition>", label("condition", &term("?flga"))),
        format!(
            "<transition id='put'>{}</transition>",
            label("condition", &term("equality(?x #justcc)"))
        ),
        "<arc source='thnik' target='take'/>".into(),
    ];
    let mut text = document("", &page.concat());
    expect![[r#"
        unknown-name [Part] unknown sort `Part`; did you mean `Parts`?
        unknown-name [flga] unknown variable `flga`; did you mean `flag`?
        unknown-name [justcc] unknown constant `justcc`; did you mean `justc`?
        unknown-name [thnik] unknown place or transition `thnik`; did you mean `think`?
    "#]]
    .assert_eq(&problems(&text));
    let found = cpnls_pnml::read(&text).problems;
    assert_eq!(found[1].subject.as_deref(), Some("take"));
    for edit in found.iter().rev().map(|problem| &problem.fixes[0].edits[0]) {
        text.replace_range(edit.span.range(), &edit.text);
    }
    assert!(!problems(&text).contains("unknown-name"));
}

#[test]
fn damage_reaches_whatever_the_unread_part_may_affect() {
    let nodes = "<place id='p'/><place id='q'/><transition id='t'/><transition id='u'/>";
    let damaged = |extra: &str| {
        let net = cpnls_pnml::read(&plain(&format!("{nodes}{extra}"))).nets.remove(0).net;
        let places = net.places.iter().filter(|it| it.damaged).map(|it| it.name.clone());
        places
            .chain(net.transitions.iter().filter(|it| it.damaged).map(|it| it.name.clone()))
            .collect::<String>()
    };
    assert_eq!(damaged(""), "");
    assert_eq!(damaged("<arc source='t' target='p'><inscription>x</inscription></arc>"), "pt");
    assert_eq!(damaged("<place id='r'><initialMarking>x</initialMarking></place>"), "r");
    assert_eq!(damaged(&(place("r", "S", "") + "<arc source='r' target='u'/>")), "u");
    assert_eq!(damaged("<arc source='t' target='nowhere'/>"), "pqtu");
    assert_eq!(damaged("<ark source='t' target='p'/>"), "pqtu");
}
