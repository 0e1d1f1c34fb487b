//! Small sources for tests. `$0` marks the cursor.

use analysis::Cancellation;
use net::{Edit, Span};

use crate::{Analyses, Document};

pub fn document(text: &str) -> Document {
    Document::new(text.to_owned(), "test", &[])
}

pub fn cursor(text: &str) -> (Document, u32) {
    let offset = text.find("$0").expect("the fixture has no `$0`");
    (document(&text.replacen("$0", "", 1)), offset as u32)
}

pub fn analyze(document: &Document) -> Analyses {
    document.analyze(&Cancellation::default()).unwrap()
}

pub fn analyzed(text: &str) -> (Document, Analyses) {
    let document = document(text);
    let analyses = analyze(&document);
    (document, analyses)
}

pub fn apply(text: &str, edits: &[Edit]) -> String {
    let mut edits: Vec<&Edit> = edits.iter().collect();
    edits.sort_by_key(|edit| edit.span);
    let (mut result, mut copied) = (String::new(), 0);
    for edit in edits {
        assert!(copied <= edit.span.start as usize, "edits overlap");
        result += &text[copied..edit.span.start as usize];
        result += &edit.text;
        copied = edit.span.end as usize;
    }
    result + &text[copied..]
}

/// The text with each span between `«` and `»`.
pub fn mark(text: &str, spans: impl IntoIterator<Item = Span>) -> String {
    let quote = |span: Span| Edit { span, text: format!("«{}»", &text[span.range()]) };
    apply(text, &spans.into_iter().map(quote).collect::<Vec<_>>())
}

/// Of the three colors in `p`, `t` takes the first two; `never` is dead.
pub const PNML: &str = r#"<pnml>
<net id="n" type="http://www.pnml.org/version-2009/grammar/symmetricnet">
<declaration><structure><declarations>
  <namedsort id="A" name="A"><cyclicenumeration>
    <feconstant id="a" name="a"/><feconstant id="b" name="b"/><feconstant id="c" name="c"/>
  </cyclicenumeration></namedsort>
  <variabledecl id="x" name="x"><usersort declaration="A"/></variabledecl>
</declarations></structure></declaration>
<page id="page">
  <place id="p">
    <type><structure><usersort declaration="A"/></structure></type>
    <hlinitialMarking><structure><all><usersort declaration="A"/></all></structure></hlinitialMarking>
  </place>
  <place id="q"><type><structure><usersort declaration="A"/></structure></type></place>
  <transition id="t">
    <condition><structure><inequality>
      <subterm><variable refvariable="x"/></subterm>
      <subterm><useroperator declaration="c"/></subterm>
    </inequality></structure></condition>
  </transition>
  <transition id="never"/>
  <arc id="take" source="p" target="t">
    <hlinscription><structure><variable refvariable="x"/></structure></hlinscription>
  </arc>
  <arc id="give" source="t" target="q">
    <hlinscription><structure><variable refvariable="x"/></structure></hlinscription>
  </arc>
  <arc id="wait" source="q" target="never">
    <hlinscription><structure><useroperator declaration="c"/></structure></hlinscription>
  </arc>
</page>
</net>
</pnml>"#;

/// [`PNML`] with the cursor just after the first `before`.
pub fn pnml_after(before: &str) -> String {
    PNML.replacen(before, &format!("{before}$0"), 1)
}
