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
        let net = read(&document("", &(page.concat() + &arc("q", "", &inhibitor(per_color)))));
        assert_eq!(net.transitions[0].arcs[1].kind, net::ArcKind::Unless);
        // TAPAAL would test the total.
        let doubtful = arc("q", "type='inhibitor'", &inscription(per_color));
        let found = problems(&document("", &(page.concat() + &doubtful)));
        assert!(found.starts_with("unsupported [hlinscription] this inhibitor arc has two"));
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
        arc("p", "", "<hlinscription><text>1`x</text></hlinscription>"),
        arc("p", "type='normal'", "<type value='inhibitor'/>"),
        arc("p", "type='inhibitor'", &weight(0)),
        arc("p", "", &inscription("makelist")),
        arc("p", "type='flush'", ""),
        arc("p", "weight='4'", &weight(2)),
        arc("p", "", "<inscription><value>1</value><text>2</text></inscription>"),
        arc("p", "", "<inscription><value>Default,#(p)</value></inscription>"),
        arc("p", "", "<inscription><text>1</text><per/></inscription>"),
        "<transition id='u' guard='x &gt; 1'/><transition id='v' guard='false'/>".into(),
        "<transition id='u'><guard><text>x</text></guard></transition>".into(),
        "<transition id='u'><type><text>XOR</text></type></transition>".into(),
        "<transition id='u'><jointype><text>OR</text></jointype></transition>".into(),
        "<subnet><place id='q'/></subnet>".into(),
        "<resetArc source='p' target='t'/>".into(),
        "<page id='x'><net/></page>".into(),
        "<place id='q'>3</place>".into(),
        "<place id='q' capacity='1'><initialMarking>2</initialMarking></place>".into(),
        format!(
            "<place id='q'><initialMarking>5</initialMarking>{}</place>",
            label("hlinitialMarking", "<dotconstant/>")
        ),
        format!("<place id='q'>{}</place>", label("type", "<integer/>")),
        format!("<place id='q'>{}</place>", label("type", "<string/>")),
    ];
    expect![[r#"
        unsupported [hlinscription] this `<hlinscription>` is only a text in its tool's own syntax, with no `<structure>`; export a symmetric net with structured labels
        syntax-error [inhibitor] this arc has two different types
        out-of-range [arc] this inhibitor arc has weight 0, which some tools take to block always and others never
        unsupported [makelist] this net uses lists of any length, which are an infinite sort; `.cpnet` has lists with a bound
        unsupported [flush] the arc type `flush` is unknown
        syntax-error [4] this `weight` differs from the arc's `<inscription>`
        syntax-error [2] this `<inscription>` says both `1` and `2`
        unsupported [Default,#(p)] this weight depends on the marking, which no arc of a P/T net can
        unsupported [per] unknown element `<per>` in a count
        unsupported [x &gt; 1] this is a data Petri net: a `guard` on its variables cannot be unfolded, and without the guard the transition would fire where it must not
        unsupported [guard] this is a net with data, whose `<guard>` is in its tool's own language
        unsupported [XOR] this is an XOR transition of Yasper, which uses only one input and one output; draw a transition for each pair
        unsupported [jointype] this is a YAWL net, whose XOR and OR tasks do not fire as transitions do
        unsupported [subnet] the unknown element `<subnet>` holds a part of the net's graph
        unsupported [resetArc] the unknown element `<resetArc>` holds a part of the net's graph
        invalid-declaration [net] this `<net>` is on a page that names no transition for it to refine
        syntax-error [3] this text is all that its element holds, but a value needs a label with a `<text>`, and a term needs elements
        out-of-range [1] `q` starts with 2 tokens, past this capacity
        syntax-error [5] this differs from the place's `<hlinitialMarking>`
        unsupported [integer] `<integer>` is an infinite sort; use a `<finiteintrange>` or an enumeration instead
        unsupported [string] this net uses strings, which are an infinite sort; use an enumeration instead
    "#]]
        .assert_eq(&pages.map(|page| problems(&plain(&format!("{nodes}{page}")))).concat());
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
fn tapaal_repeats_a_dot_sort_in_a_variable() {
    let variable = "<namedsort id='Dot' name='Dot'><dot/></namedsort>\
        <variabledecl id='d' name='d'><namedsort id='Dot' name='Dot'><dot/></namedsort>\
        <usersort declaration='Dot'/></variabledecl>";
    assert_eq!(problems(&document(variable, "")), "");
}
