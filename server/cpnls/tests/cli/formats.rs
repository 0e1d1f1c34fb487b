//! Every format must hold the net that the PNML holds.

use expect_test::expect;

use crate::support::{Folder, PtNet, shared};

/// Its names try to break out of each format, and to clash with the ids that we make up.
const AWKWARD: &str = r#"
net "a_0 <&\"{}\\ */";
color A = 1..12;
var x: A;
place "a": A = 3'2 + A.all;
place a_1: A;
place "door <lock> & \"key\"; {1}" = 2;
place "größe-1.5";
place PLACE;
transition "a0.i0" { in a: 2'x; out a_1: 1'x + 3'(x + 1); read "door <lock> & \"key\"; {1}"; }
transition "1 -> 2" { out "größe-1.5": 100; }
transition tr { in PLACE; }
transition idle {}
"#;

const INHIBITED: &str = "color A = 1..2; var x: A; place p: A = 1'1; place q = 3;
    transition t { in q: 2; out p: x; inhibit p: 2; }";

fn written(folder: &Folder, extension: &str) -> String {
    folder.run(&format!("unfold net.cpnet --naive -o out.{extension}")).exits(0);
    folder.read(&format!("out.{extension}"))
}

fn from_tina(text: &str) -> PtNet {
    let name = |word: &str| match word.strip_prefix('{') {
        Some(braced) => braced.strip_suffix('}').unwrap().to_owned(),
        None => {
            assert!(word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_'), "{word}");
            word.to_owned()
        }
    };
    let mut net = PtNet::default();
    for line in text.lines().skip(1) {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["pl", place] => _ = net.places.insert(name(place), 0),
            ["pl", place, tokens] => {
                net.places.insert(name(place), tokens.trim_matches(['(', ')']).parse().unwrap());
            }
            ["tr", transition, ref arcs @ ..] => {
                net.transitions.insert(name(transition));
                let arrow = arcs.iter().position(|&word| word == "->").unwrap();
                for (position, arc) in arcs.iter().enumerate().filter(|&(at, _)| at != arrow) {
                    let parts = arc.split_once("?-").or(arc.split_once('*'));
                    let (place, weight) = parts.unwrap_or((arc, "1"));
                    let (from, to) =
                        if position < arrow { (place, transition) } else { (transition, place) };
                    let key = (name(from), name(to), arc.contains("?-"));
                    net.arcs.insert(key, weight.parse().unwrap());
                }
            }
            _ => panic!("{line}"),
        }
    }
    net
}

fn from_lola(text: &str) -> PtNet {
    let list = |statement: &str, keyword: &str| -> Vec<(String, u64)> {
        let entries = statement.trim().strip_prefix(keyword).unwrap().trim().split_terminator(',');
        let entry = |entry: &str| {
            let (name, count) = entry.split_once(':').unwrap_or((entry, "0"));
            assert!(!name.trim().is_empty() && !name.trim().contains([' ', '(', ')', '{', '}']));
            (name.trim().to_owned(), count.trim().parse().unwrap())
        };
        entries.map(entry).collect()
    };
    let statements: Vec<&str> =
        text.split_once('}').unwrap().1.trim().split_terminator(';').collect();
    let mut net = PtNet::default();
    net.places.extend([list(statements[0], "PLACE"), list(statements[1], "MARKING")].concat());
    for pair in statements[2..].chunks(2) {
        let head = pair[0].trim().strip_prefix("TRANSITION ").unwrap();
        let (transition, inputs) = head.split_once('\n').unwrap();
        net.transitions.insert(transition.to_owned());
        for (place, weight) in list(inputs, "CONSUME") {
            net.arcs.insert((place, transition.to_owned(), false), weight);
        }
        for (place, weight) in list(pair[1], "PRODUCE") {
            net.arcs.insert((transition.to_owned(), place, false), weight);
        }
    }
    net
}

fn from_graphviz(graph: &serde_json::Value) -> PtNet {
    let name = |node: &serde_json::Value| node["name"].as_str().unwrap().to_owned();
    let number = |item: &serde_json::Value| {
        item["label"].as_str()?.trim_matches(|c: char| !c.is_ascii_digit()).parse().ok()
    };
    let mut net = PtNet::default();
    let nodes = graph["objects"].as_array().unwrap();
    for node in nodes {
        if node["shape"] == "box" {
            net.transitions.insert(name(node));
        } else {
            net.places.insert(name(node), number(node).unwrap_or(0));
        }
    }
    for edge in graph["edges"].as_array().unwrap() {
        let [from, to] =
            ["tail", "head"].map(|end| name(&nodes[edge[end].as_u64().unwrap() as usize]));
        net.arcs.insert((from, to, edge["arrowhead"] == "odot"), number(edge).unwrap_or(1));
    }
    net
}

#[test]
fn pnml_names_each_node_and_writes_inhibitors_in_three_ways() {
    expect![[r#"
        <?xml version="1.0" encoding="UTF-8"?>
        <pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">
        <net id="net" type="http://www.pnml.org/version-2009/grammar/ptnet">
        <name><text>net</text></name>
        <page id="page.0">
        <place id="p_0"><name><text>p_0</text></name><initialMarking><text>1</text></initialMarking></place>
        <place id="p_1"><name><text>p_1</text></name></place>
        <place id="p_sum"><name><text>p_sum</text></name><initialMarking><text>1</text></initialMarking></place>
        <place id="q_0"><name><text>q_0</text></name><initialMarking><text>3</text></initialMarking></place>
        <transition id="t_0"><name><text>t_0</text></name></transition>
        <arc id="a0.i0" source="q_0" target="t_0"><inscription><text>2</text></inscription></arc>
        <arc id="a0.i1" source="p_sum" target="t_0" type="inhibitor"><type value="inhibitor"/><arctype><text>inhibitor</text></arctype><inscription><text>2</text></inscription></arc>
        <arc id="a0.o0" source="t_0" target="p_0"/>
        <arc id="a0.o1" source="t_0" target="p_sum"/>
        <transition id="t_1"><name><text>t_1</text></name></transition>
        <arc id="a1.i0" source="q_0" target="t_1"><inscription><text>2</text></inscription></arc>
        <arc id="a1.i1" source="p_sum" target="t_1" type="inhibitor"><type value="inhibitor"/><arctype><text>inhibitor</text></arctype><inscription><text>2</text></inscription></arc>
        <arc id="a1.o0" source="t_1" target="p_1"/>
        <arc id="a1.o1" source="t_1" target="p_sum"/>
        </page>
        </net>
        </pnml>
    "#]].assert_eq(&written(&Folder::with_net(INHIBITED), "pnml"));
}

#[test]
fn pnml_follows_the_grammar() {
    let Some(grammar) = shared("pnml/grammar/ptnet.pntd") else { return };
    let folder = Folder::with_net(AWKWARD);
    written(&folder, "pnml");
    folder.feed("unfold - -o empty.pnml", "net nothing;").exits(0);
    if let Some(outcome) = folder.tool("jing", &["-i", &grammar, "out.pnml", "empty.pnml"]) {
        outcome.exits(0);
    }
}

#[test]
fn tina_holds_the_same_net() {
    for folder in [AWKWARD, INHIBITED].map(Folder::with_net) {
        assert_eq!(
            from_tina(&written(&folder, "net")),
            PtNet::from_pnml(&written(&folder, "pnml"))
        );
    }
    let text = written(&Folder::with_net(AWKWARD), "net");
    assert_eq!(text.lines().next(), Some(r#"net {a_0 <&"\{\}\\ */}"#));
}

#[test]
fn lola_holds_the_same_net() {
    let first_is_empty = "place p; place q = 2; transition t { in q; out p; }";
    for folder in [AWKWARD, first_is_empty].map(Folder::with_net) {
        assert_eq!(
            from_lola(&written(&folder, "lola")),
            PtNet::from_pnml(&written(&folder, "pnml"))
        );
    }
}

#[test]
fn ids_that_spell_colors_suit_every_format() {
    let folder = Folder::with_net(&AWKWARD.replace("1..12", "-2..9"));
    let [pnml, tina, lola] = ["pnml", "net", "lola"].map(|format| {
        folder
            .run(&format!("unfold net.cpnet --naive --names colors --to {format}"))
            .exits(0)
            .stdout
    });
    assert_eq!(from_tina(&tina), PtNet::from_pnml(&pnml));
    assert_eq!(from_lola(&lola), PtNet::from_pnml(&pnml));
    assert!(!tina.contains("tr tr") && !lola.contains(" PLACE:"));
}

#[test]
fn graphviz_reads_the_same_net() {
    for folder in [AWKWARD, INHIBITED].map(Folder::with_net) {
        written(&folder, "gv");
        let Some(outcome) = folder.tool("dot", &["-Tdot_json", "out.gv"]) else { return };
        assert_eq!(
            from_graphviz(&outcome.exits(0).json()),
            PtNet::from_pnml(&written(&folder, "pnml"))
        );
    }
}

const WIDE: &str = "color C = 1..5000; var x: C; place p: C = C.all; place q: C;
    transition step { in p: x; out q: x + 1; } transition pick if x == 1 { in q: x; out p: x; }
    transition reset { in q: C.all; out p: C.all; }";

/// Only its second P/T transition has an inhibitor arc.
const LATE_UNLESS: &str =
    "color C = 1..2; var x: C; place p: C; transition t { unless p: x; out p: 2; }";

#[test]
fn what_lola_cannot_read_is_not_written() {
    Folder::with_net(INHIBITED).run("unfold net.cpnet --to lola").fails(1, "no inhibitor arcs");
    for (text, cause) in [
        (INHIBITED, "`t` has one"),
        ("place p = 1;", "without transitions"),
        ("transition t {}", "without places"),
        ("place p; transition t { out p: 65536; }", "`p` needs 65,536"),
        (WIDE, "4,900 arcs on one side of a transition, and `reset`"),
        (LATE_UNLESS, "`t` has one"),
        ("place p = 2147483648; transition t { in p; }", "markings above"),
    ] {
        let folder = Folder::with_net(text);
        folder.run("unfold net.cpnet -o out.lola --map map.json").fails(1, cause);
        assert_eq!(folder.names(), ["net.cpnet"]);
    }
}

#[test]
fn unfold_says_who_may_misread_its_output() {
    let inhibited = "place p; transition t { out p; inhibit p; }";
    for (text, flags, warning) in [
        (inhibited, "", "inhibitor arcs, which SMPT and SNAKES misread\n"),
        (INHIBITED, "", "as pm4py does one of weight 2 or more"),
        (inhibited, "--to net", "which SMPT misreads"),
        (
            "place p; transition t { out p: 4294967297; }",
            "",
            "weight of 4,294,967,297, which 32-bit",
        ),
        ("place p = 2147483648;", "--to net", "marking of 2,147,483,648"),
        ("place p; transition t { in p; }", "", "no initial marking, so nothing can fire"),
        ("place p = 0; transition t { in p; }", "--naive", "no initial marking"),
    ] {
        let said =
            Folder::with_net(text).run(&format!("unfold net.cpnet -q {flags}")).exits(0).stderr;
        assert!(said.starts_with("warning: ") && said.contains(warning), "{said}");
    }
    for (text, flags) in
        [(inhibited, "--to dot"), ("place p; transition t { out p: 2147483647; }", "")]
    {
        assert_eq!(Folder::with_net(text).run(&format!("unfold net.cpnet -q {flags}")).stderr, "");
    }
}

#[test]
fn our_own_output_is_read_back_as_the_same_net() {
    for folder in [AWKWARD, INHIBITED].map(Folder::with_net) {
        let first = PtNet::from_pnml(&written(&folder, "pnml"));
        let again = folder.run("unfold out.pnml --naive").exits(0);
        assert!(!again.stderr.contains("ignored"), "{}", again.stderr);
        let (again, renamed) = (PtNet::from_pnml(&again.stdout), |id| format!("{id}_0"));
        // Inhibitor arcs now test a summation place of the summation place, if there is one.
        let inhibitors = |net: &PtNet| net.arcs.keys().filter(|arc| arc.2).count();
        assert_eq!(inhibitors(&again), inhibitors(&first));
        assert_eq!(again.transitions, first.transitions.iter().map(renamed).collect());
        for ((from, to, _), weight) in first.arcs.iter().filter(|(arc, _)| !arc.2) {
            assert_eq!(again.arcs[&(renamed(from), renamed(to), false)], *weight);
        }
    }
}

#[test]
fn the_flag_wins_over_the_extension() {
    let folder = Folder::with_net(INHIBITED);
    for (flags, start) in [("o.NET", "net {"), ("o.xml", "<?xml"), ("o.net --to dot", "digraph")] {
        folder.run(&format!("unfold net.cpnet -o {flags}")).exits(0);
        assert!(folder.read(flags.split(' ').next().unwrap()).starts_with(start), "{flags}");
    }
}

#[test]
fn a_format_that_is_only_written_is_named_when_read() {
    let folder = Folder::with_net(AWKWARD);
    for (extension, name) in [("net", "Tina's"), ("lola", "LoLA's"), ("dot", "the DOT")] {
        written(&folder, extension);
        let cause = format!("{name} format; cpnls reads");
        folder.run(&format!("size out.{extension}")).fails(1, &cause);
    }
}
