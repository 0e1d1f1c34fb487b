//! The forms that other tools give their PNML.

use expect_test::expect;

use crate::support::*;

fn arc(source: &str, attributes: &str, labels: &str) -> String {
    format!("<arc id='{source}_t' source='{source}' target='t' {attributes}>{labels}</arc>")
}

fn weight(count: u32) -> String {
    format!("<inscription><text>{count}</text></inscription>")
}

fn inscription(notation: &str) -> String {
    label("hlinscription", &term(notation))
}

#[test]
fn tapaal() {
    let declarations = "<declarations><namedsort id='dot' name='dot'><dot/></namedsort>\
        <namedsort id='Mode' name='Mode'><cyclicenumeration><feconstant id='on' name='Mode'/>\
        <feconstant id='off' name='Mode'/></cyclicenumeration></namedsort>\
        <namedsort id='N' name='N'><finiteintrange start='0' end='2'/></namedsort>\
        <variabledecl id='Varm' name='m'><usersort declaration='Mode'/></variabledecl></declarations>";
    let two_in_one_subterm = term("numberof(2 #on #off)")
        .replace("</useroperator></subterm><subterm>", "</useroperator>");
    let page = [
        label("declaration", declarations),
        place("lock", "dot", &label("hlinitialMarking", &term("add(numberof(2 #dot))"))),
        place("Mode", "Mode", &label("hlinitialMarking", &two_in_one_subterm)),
        place("n", "N", &label("hlinitialMarking", &term("numberof(1 #2)"))),
        "<transition id='t'/>".into(),
        arc("lock", "type='normal'", &inscription("numberof(1 #dot)")),
        arc("Mode", "type='normal'", &(inscription("numberof(1 ?Varm)") + &weight(3))),
        arc("Mode", "type='inhibitor'", &weight(3)),
        arc("n", "type='inhibitor'", ""),
        arc("n", "type='inhibitor'", &(inscription("numberof(2 all:N)") + &weight(2))),
        "<inhibitorArc source='lock' target='t' weight='4'/>".into(),
    ];
    let text = plain(&page.concat()).replace("id='net'", "id='net' type='grammar/ptnet'");
    expect![[r#"
        net "net";

        color Mode = enum { on, off };
        color N = 0..2;

        var m: Mode;

        place lock = 2;
        place Mode: Mode = 2 * (1'on + 1'off);
        place n: N = 1'2;

        transition t {
          in lock;
          in Mode: m;
          inhibit Mode: 3;
          inhibit n;
          inhibit n: 2;
          inhibit lock: 4;
        }
    "#]]
    .assert_eq(&printed(&text));
}

#[test]
fn greatspn() {
    let inhibitor = |notation| inscription(notation) + "<type value='inhibitor'/>";
    let page = [
        format!(
            "<place id='lock'>{}</place>",
            label("hlinitialMarking", &term("numberof(2 dotconstant)"))
        ),
        place("q", "P", &label("hlinitialMarking", &term("tuple(all:E all:R)"))),
        "<transition id='t'/>".into(),
        arc("q", "", &inscription("add(tuple(?x r1) numberof(2 tuple(successor(?x) ?n)))")),
        arc("lock", "", &inhibitor("numberof(3 dotconstant)")),
        arc("q", "", &inhibitor("tuple(all:E all:R)")),
    ];
    let text = printed(&document("", &page.concat()));
    expect![[r#"
        place lock = 2;
        place q: P = (E.all, R.all);

        transition t {
          in q: 1'(x, 1) + 2'(x + 1, n);
          inhibit lock: 3;
          inhibit q;
        }
    "#]]
    .assert_eq(&text[text.find("place").unwrap()..]);

    for per_color in ["tuple(?x ?n)", "numberof(2 all:P)"] {
        let text = document("", &(page.concat() + &arc("q", "", &inhibitor(per_color))));
        assert!(
            problems(&text).starts_with("unsupported [hlinscription] this inhibitor arc tests")
        );
    }
}

#[test]
fn plain_nets_with_extended_arcs() {
    let page = [
        "<place id='p'><type><dot/></type></place><transition id='t'/>".into(),
        arc("p", "", &(weight(2) + "<arctype><text>normal</text></arctype>")),
        arc("p", "", "<arctype><text>inhibitor</text></arctype>"),
        arc("p", "", &(weight(3) + "<type value='test'/>")),
    ];
    expect![[r#"
        net "net";

        place p;

        transition t {
          in p: 2;
          read p: 3;
          inhibit p;
        }
    "#]]
    .assert_eq(&printed(&plain(&page.concat())));
}

#[test]
fn what_cannot_be_unfolded_is_named() {
    let nodes = "<place id='p'/><transition id='t'/>";
    let pages = [
        arc("p", "type='timed'", ""),
        arc("p", "type='transport'", ""),
        arc("p", "", "<type value='reset'/>"),
        arc("p", "", "<hlinscription><text>1`x</text></hlinscription>"),
        arc("p", "type='normal'", "<type value='inhibitor'/>"),
        arc("p", "type='inhibitor'", &weight(0)),
        arc("p", "", &inscription("makelist")),
        "<arc source='t' target='p' type='inhibitor'/>".into(),
        "<transportArc source='p' transition='t' target='p'/>".into(),
        "<transition id='u'><priority><text>2</text></priority></transition>".into(),
        "<transition id='u' priority='2'/>".into(),
        "<transition id='u'><delay/></transition>".into(),
        "<transition id='u'><conditon/></transition>".into(),
        "<place id='q'><capacity><text>2</text></capacity></place>".into(),
        "<place id='q'><battery/></place>".into(),
        format!("<place id='q'>{}</place>", label("type", "<integer/>")),
        format!("<place id='q'>{}</place>", label("type", "<string/>")),
    ];
    expect![[r#"
        unsupported [timed] this is a timed arc: time cannot be unfolded; export the net without it
        unsupported [transport] this is a transport arc, which keeps a token's age: time cannot be unfolded; export the net without it
        unsupported [reset] a reset arc has no equivalent in a P/T net; empty the place with a loop and an inhibitor arc
        unsupported [hlinscription] `<hlinscription>` has the text `1`x` but no `<structure>`, and the text's syntax is each tool's own; export a symmetric net with structured labels
        syntax-error [inhibitor] this arc has two different types
        out-of-range [arc] an inhibitor arc of weight 0 would always block; use 1 or more
        unsupported [makelist] `<makelist>`: lists are an infinite sort; use a `<productsort>` instead
        invalid-declaration [arc] an inhibitor or read arc leads from a place to a transition
        unsupported [transportArc] this is a transport arc, which keeps a token's age: time cannot be unfolded; export the net without it
        unsupported [priority] `<priority>`: priorities cannot be unfolded: dropping them would let blocked transitions fire; model them with inhibitor arcs
        unsupported [2] priorities cannot be unfolded: dropping them would let blocked transitions fire; model them with inhibitor arcs
        unsupported [delay] `<delay>`: time cannot be unfolded; export the net without it
        unsupported [conditon] unknown element `<conditon>` in a transition; did you mean `<condition>`?
        unsupported [capacity] `<capacity>`: a capacity cannot be unfolded; model it with a complement place
        unsupported [battery] unknown element `<battery>` in a place; if it does not affect behavior, move it into `<toolspecific>`
        unsupported [integer] `<integer>` is an infinite sort; use a `<finiteintrange>` or an enumeration instead
        unsupported [string] `<string>`: strings are an infinite sort; use an enumeration instead
    "#]]
        .assert_eq(&pages.map(|page| problems(&plain(&format!("{nodes}{page}")))).concat());
}

#[test]
fn other_files_are_named() {
    let files = [
        "<!DOCTYPE workspaceElements PUBLIC '-//CPN//DTD CPNXML 1.0//EN' 'cpn.dtd'>\
            <workspaceElements><cpnet/></workspaceElements>",
        "<pnml><net active='true' id='n' type='P/T net'><place id='p' initialMarking='1'/></net></pnml>",
        "<pnml><net id='n'/><feature isTimed='false'/></pnml>",
        "<project><gspn/></project>",
        "<property-set/>",
        "<html/>",
        "<pnml/>",
        "<?xml version='1.0'?>",
    ];
    expect![[r#"
        unsupported [workspaceElements] this is a CPN Tools project, whose inscriptions are ML programs; export it as a PNML symmetric net, or write it as `.cpnet`
        unsupported [pnml] this is a TAPAAL project, not PNML; in TAPAAL, use File > Export > PNML
        unsupported [pnml] this is a TAPAAL project, not PNML; in TAPAAL, use File > Export > PNML
        unsupported [project] this is a GreatSPN project, not PNML; in GreatSPN, export the net in PNML format
        unsupported [property-set] this is a file of queries, not a net; pass it to `cpnls unfold` with `--queries`
        unsupported [html] this is not PNML: the root is `<html>`, not `<pnml>`
        syntax-error [pnml] the file has no `<net>`
        syntax-error [] the file has no XML content
    "#]].assert_eq(&files.map(problems).concat());
}

#[test]
fn counts_in_attributes_are_read_and_final_markings_are_not() {
    let page = "<place id='p'><initialMarking value='2'/></place>\
        <transition id='t' timed='false' priority='0'/><finalmarkings><place idref='p'/></finalmarkings>\
        <arc id='a' source='p' target='t'><inscription value='3'/></arc>";
    let text = printed(&plain(page));
    assert!(text.contains("place p = 2;") && text.contains("in p: 3;"), "{text}");
}

#[test]
fn attributes_that_change_behavior_are_not_dropped() {
    let arc = |rest| {
        format!("<place id='p'/><transition id='t'/><arc id='a' source='p' target='t' {rest}</arc>")
    };
    let pages = [
        "<transition id='t' timed='true'/>".to_owned(),
        "<transition id='t' urgent='true'/>".to_owned(),
        "<transition id='t' rate='2.0'/>".to_owned(),
        format!(
            "<place id='p'><initialMarking>5</initialMarking>{}</place>",
            label("hlinitialMarking", "<dotconstant/>")
        ),
        arc("interval='[2,3]'>"),
        arc("inhibitor='true'>"),
        arc("weight='4'><inscription><text>2</text></inscription>"),
    ];
    expect![[r#"
        unsupported [true] time cannot be unfolded; export the net without it
        unsupported [true] time cannot be unfolded; export the net without it
        unsupported [2.0] time cannot be unfolded; export the net without it
        syntax-error [5] this differs from the place's `<hlinitialMarking>`
        unsupported [[2,3]] time cannot be unfolded; export the net without it
        unsupported [true] write this as `type="inhibitor"`
        syntax-error [4] this `weight` differs from the arc's `<inscription>`
    "#]]
    .assert_eq(&pages.map(|page| problems(&plain(&page))).concat());
}

#[test]
fn tapaal_repeats_a_dot_sort_in_a_variable() {
    let variable = "<namedsort id='Dot' name='Dot'><dot/></namedsort>\
        <variabledecl id='d' name='d'><namedsort id='Dot' name='Dot'><dot/></namedsort>\
        <usersort declaration='Dot'/></variabledecl>";
    assert_eq!(problems(&document(variable, "")), "");
}
