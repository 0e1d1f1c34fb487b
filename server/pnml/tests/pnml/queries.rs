//! Contest queries, rewritten for an unfolded net.

use cpnls_pnml::NodeIds;
use cpnls_pnml::queries::{Counts, Error, check, rewrite};
use expect_test::expect;

use crate::support::*;

const NET: &str = r#"place p; place none; place "a b" as "Label"; place twin1 as "Twin"; place twin2 as "Twin";
    transition t {} transition dead {}"#;

fn property(formula: &str) -> String {
    format!(
        "<property-set><property><id>Q-00</id><formula>{formula}</formula></property></property-set>"
    )
}

fn rewritten(text: &str) -> Result<String, String> {
    let (net, mut out) = (from_source(NET), Vec::new());
    let counts = Counts { places: &[2, 0, 1, 1, 1], transitions: &[3, 0] };
    match rewrite(text, &net, &NodeIds::new(&net), counts, &mut out) {
        Ok(()) => Ok(String::from_utf8(out).unwrap()),
        Err(Error::Problems(problems)) => {
            assert!(out.is_empty());
            assert_eq!(problems, check(text, &net));
            Err(describe(text, &problems))
        }
        Err(error) => panic!("{error}"),
    }
}

#[track_caller]
fn assert_rewrites(formula: &str, expected: &str) {
    let expected = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>{}", property(expected));
    assert_eq!(rewritten(&property(formula)).unwrap().replace('\n', ""), expected);
}

fn list(atom: &str, names: &[&str]) -> String {
    let tag = if atom == "is-fireable" { "transition" } else { "place" };
    let nodes: String = names.iter().map(|name| format!("<{tag}>{name}</{tag}>")).collect();
    format!("<{atom}>{nodes}</{atom}>")
}

const ZERO: &str = "<integer-constant>0</integer-constant>";
const FALSE: &str = "<integer-le><integer-constant>1</integer-constant>\
    <integer-constant>0</integer-constant></integer-le>";

#[test]
fn atoms_list_the_unfolded_nodes() {
    for atom in ["tokens-count", "place-bound"] {
        let colored = list(atom, &[" p ", "none", "a&#32;b", "Label"]);
        assert_rewrites(&colored, &list(atom, &["p_0", "p_1", "a_b_0", "a_b_0"]));
        assert_rewrites(&list(atom, &["none"]), ZERO);
    }
    assert_rewrites(
        &list("is-fireable", &["dead", "t"]),
        &list("is-fireable", &["t_0", "t_1", "t_2"]),
    );
    assert_rewrites(&list("is-fireable", &["dead"]), FALSE);
}

#[test]
fn ltl_keeps_its_operators_around_the_new_atoms() {
    let formula = |live: &str, dead: &str, tokens: &str| {
        format!(
            "<all-paths><until><before><globally><next><negation>{dead}</negation></next></globally></before>\
             <reach><disjunction><finally>{live}</finally><integer-le>{ZERO}{tokens}</integer-le>\
             </disjunction></reach></until></all-paths>"
        )
    };
    assert_rewrites(
        &formula(
            &list("is-fireable", &["t"]),
            &list("is-fireable", &["dead"]),
            &list("tokens-count", &["p"]),
        ),
        &formula(
            &list("is-fireable", &["t_0", "t_1", "t_2"]),
            FALSE,
            &list("tokens-count", &["p_0", "p_1"]),
        ),
    );
}

#[test]
fn contest_ltl_is_unchanged_but_for_its_names() {
    let Some(folder) = shared("contest/queries") else { return };
    for instance in folder.read_dir().unwrap().map(|entry| entry.unwrap()) {
        let model = shared(&format!("contest/models/{}.pnml", instance.file_name().display()));
        let net = read(&std::fs::read_to_string(model.unwrap()).unwrap());
        let twos = vec![2; net.places.len() + net.transitions.len()];
        for file in ["LTLCardinality.xml", "LTLFireability.xml"] {
            let (text, mut out) =
                (std::fs::read_to_string(instance.path().join(file)).unwrap(), Vec::new());
            let counts = Counts { places: &twos, transitions: &twos };
            rewrite(&text, &net, &NodeIds::new(&net), counts, &mut out).unwrap();
            let doubled = text.lines().skip(1).map(str::trim).map(|line| {
                if line.starts_with("<place>") || line.starts_with("<transition>") {
                    line.replace("</", "_0</") + &line.replace("</", "_1</")
                } else {
                    line.to_owned()
                }
            });
            let out = String::from_utf8(out).unwrap();
            assert!(
                out.lines().skip(1).map(str::trim).collect::<String>()
                    == doubled.collect::<String>()
            );
        }
    }
}

#[test]
fn a_prefix_is_kept_and_the_encoding_is_not() {
    let formula = list("place-bound", &["p"]) + &list("place-bound", &["none"]);
    let text = property(&formula).replace('<', "<m:").replace("<m:/", "</m:");
    let text = format!("\u{feff}<?xml version='1.0' encoding='UTF-16'?>{text}");
    expect![[r#"
        <?xml version="1.0" encoding="UTF-8"?>
        <m:property-set><m:property><m:id>Q-00</m:id><m:formula><m:place-bound>
        <m:place>p_0</m:place>
        <m:place>p_1</m:place>
        </m:place-bound><m:integer-constant>0</m:integer-constant></m:formula></m:property></m:property-set>
    "#]].assert_eq(&rewritten(&text).unwrap());
}

#[test]
fn faults_have_a_position() {
    let texts = [
        property(
            &(list("tokens-count", &["nonee", "t", "Twin"]) + &list("is-fireable", &["daed"])),
        ),
        property("<is-fireable><place>p</place></is-fireable><tokens-count/>"),
        property("<is-live><transition>t</transition></is-live>"),
        property("<negation>"),
        plain(""),
        String::new(),
    ];
    expect![[r#"
        unknown-name [nonee] unknown place `nonee`; did you mean `none`?
        unknown-name [t] unknown place `t`
        unknown-name [Twin] several places are named `Twin`; use the id
        unknown-name [daed] unknown transition `daed`; did you mean `dead`?
        syntax-error [place] expected `<transition>`, found `<place>`
        syntax-error [tokens-count] `<tokens-count>` names no place
        unsupported [transition] a node can be unfolded only in `<tokens-count>`, `<place-bound>` or `<is-fireable>`
        syntax-error [formula] expected `</negation>`, found `</formula>`
        unsupported [pnml] this is no query file: the root is `<pnml>`, not `<property-set>`
        syntax-error [] the file has no XML content
    "#]].assert_eq(&texts.map(|text| rewritten(&text).unwrap_err()).concat());
}

#[test]
fn ids_are_valid_and_distinct_and_valid_names_keep_theirs() {
    let net = from_source(
        r#"place "a b"; place "a:b"; place "1"; place "été-中.x"; place "😀"; transition a_b {}"#,
    );
    let ids = NodeIds::new(&net);
    let places: Vec<&str> = net.place_ids().map(|place| ids.place(place)).collect();
    assert_eq!(places, ["a_b_2", "a_b_3", "_1", "été-中.x", "_"]);
    assert_eq!(ids.transition(net::TransitionId(0)), "a_b");
}
