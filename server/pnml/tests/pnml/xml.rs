//! The same net, however its XML is spelled.

use expect_test::expect;

use crate::support::*;

const NET: &str = r#"<pnml><net id="net"><page id="page">
  <place id="café"><name><text>a b</text></name><initialMarking><text>12</text></initialMarking></place>
  <transition id="t"/>
  <arc id="a" source="café" target="t"/>
</page></net></pnml>"#;

#[test]
fn spellings_read_alike() {
    let expected = printed(NET);
    expect![[r#"
        net "net";

        place café as "a b" = 12;

        transition t {
          in café;
        }
    "#]]
    .assert_eq(&expected);
    let hidden =
        "<toolspecific tool='x' version='1'><place id='t'/><g><arc/></g>text</toolspecific>";
    let spellings = [
        format!(
            "\u{feff}<?xml version='1.0'?>\n<!DOCTYPE pnml SYSTEM 'absent.dtd'>{NET}<!-- end -->\n"
        ),
        NET.replace('\n', "\r\n"),
        NET.replace('\n', "\r").replace("  ", "\t"),
        NET.replace('<', "<p:").replace("<p:/", "</p:").replace("<p:pnml", "<p:pnml xmlns:p='u'"),
        NET.replace("12", " 1<!-- one, two -->2 "),
        NET.replace("12", "<![CDATA[1]]>&#x32;"),
        NET.replace("12", "\n+012\n"),
        NET.replace("<text>12</text>", "<value>12</value>"),
        NET.replace("<text>12</text>", "12"),
        NET.replace("a b", "a&#32;b"),
        NET.replace("source=\"café\"", "source = ' caf&#233; '"),
        NET.replace("<page id=\"page\">", "").replace("</page>", ""),
        NET.replace(
            "<transition id=\"t\"/>",
            "<page id='2'><page><transition id='t'></transition ></page></page>",
        ),
        NET.replace("<transition", &format!("{hidden}<?pi?><transition")),
        NET.replace("<name>", &format!("{hidden}<graphics><position x='1'/></graphics><name>")),
        NET.replace("source=\"café\"", "source='r1'").replace(
            "</page>",
            "<referencePlace id='r1' ref='r2'/><referencePlace id='r2' ref='café'/></page>",
        ),
    ];
    for text in spellings {
        assert_eq!(printed(&text), expected, "{text}");
    }
}

#[test]
fn spans_count_a_byte_order_mark() {
    let text = format!("\u{feff}<!--é-->{NET}");
    let document = cpnls_pnml::read(&text);
    assert_eq!(&text[document.comments[0].range()], "<!--é-->");
    let net = &document.nets[0].net;
    assert_eq!(&text[net.places[0].site.name.range()], "café");
    assert_eq!(&text[net.transitions[0].site.whole.range()], "<transition id=\"t\"/>");
}

#[test]
fn declarations_may_stand_anywhere() {
    let declarations =
        label("declaration", &format!("<declarations>{DECLARATIONS}</declarations>"));
    let text = plain(&place("q", "P", ""));
    let expected = printed(&document("", &place("q", "P", "")));
    for anchor in ["<net", "<page", "<place", "</page>", "</net>", "</pnml>"] {
        assert_eq!(printed(&text.replace(anchor, &format!("{declarations}{anchor}"))), expected);
    }
}

#[test]
fn nets_are_read_apart() {
    let text = "<pnml><net id='one'><place id='p'/></net>\
        <net id='two'><transition id='t'/><arc source='p' target='t'/></net></pnml>";
    let document = cpnls_pnml::read(text);
    let [one, two] = &document.nets[..] else { panic!("two nets") };
    assert_eq!((one.net.name.as_str(), two.net.name.as_str()), ("one", "two"));
    assert!(!one.net.places[0].damaged && two.net.transitions[0].damaged);
    assert!(matches!(&document.problems[..], [only] if two.site.whole.covers(only.span)));

    let document = cpnls_pnml::read(&text.replace("id='t'/>", "id='t'>"));
    for element in &document.nets {
        assert!(document.problems.iter().any(|problem| element.site.whole.covers(problem.span)));
    }
}

#[test]
fn a_fault_is_one_error_and_leaves_a_damaged_outline() {
    let faults = [
        ("<transition", "<tra\n<transition"),
        ("<transition", "transition"),
        ("id=\"t\"/>", "id=\"t\">"),
        ("id=\"t\"/>", "id=t/>"),
        ("id=\"t\"/>", "id=\"t/>"),
        ("id=\"t\"/>", "id=\"t\" id=\"u\"/>"),
        ("</page></net></pnml>", ""),
        ("</pnml>", "</pnml><pnml/>"),
        ("</page>", "<!-- </page>"),
        ("a b", "a & b"),
        ("a b", "a&nbsp;b"),
        ("a b", "&#0;"),
    ];
    let mut report = String::new();
    for (from, to) in faults {
        let text = NET.replace(from, to);
        let document = cpnls_pnml::read(&text);
        assert_eq!(document.problems.len(), 1, "{text}");
        assert!(document.nets[0].net.places[0].damaged);
        report += &problems(&text);
    }
    expect![[r#"
        syntax-error [<tra] this tag lacks its `>` or a closing quote; in text, write `<` as `&lt;`
        syntax-error [transition id="t"/>] this text looks like a tag that has lost its `<`
        syntax-error [page] expected `</transition>`, found `</page>`
        syntax-error [transition] write each attribute of `<transition>` as `name="value"`
        syntax-error [<] malformed XML: attribute value not closed: `"` not found before end of input
        syntax-error [id] the attribute `id` is given twice
        syntax-error [page] the file ends before `<page>` is closed
        syntax-error [pnml] an XML file has only one root element
        syntax-error [<] malformed XML: comment not closed: `-->` not found before end of input
        syntax-error [&] this `&` starts no character reference; write it as `&amp;`
        syntax-error [&nbsp;] the entity `&nbsp;` is not expanded; write its text in its place
        syntax-error [&#0;] `&#0;` is not a character
    "#]].assert_eq(&report);
}

#[test]
fn entities_are_never_expanded() {
    let doctype = "<!DOCTYPE pnml [<!ENTITY inner '12'><!ENTITY outer SYSTEM 'Cargo.toml'>]>";
    let report = [NET.replace("12", "&inner;"), NET.replace("id=\"t\"", "id=\"&outer;\"")];
    expect![[r#"
        syntax-error [&inner;] the entity `&inner;` is not expanded; write its text in its place
        syntax-error [&outer;] the entity `&outer;` is not expanded; write its text in its place
    "#]]
    .assert_eq(&report.map(|net| problems(&format!("{doctype}{net}"))).concat());
}
