//! `.cpnet` to colored PNML, and every other format to `.cpnet`.

use net::{Problem, Span};

use crate::{Document, Format};

/// One net of the document in the other format. A net with errors is refused with the first.
pub fn convert(document: &Document, net: usize) -> Result<String, Problem> {
    if let Some(problem) = document.problems_of(net).next() {
        return Err(problem.clone());
    }
    if let Some(problem) = document.emptiness() {
        return Err(problem);
    }
    let net = &document.nets()[net];
    match document.format() {
        Format::Cpnet => pnml::write(net),
        _ => Ok(syntax::print(net)),
    }
}

impl Document {
    /// What the converted net lacks, each with its place in the source.
    pub fn conversion_notes(&self, net: usize) -> Vec<(Span, String)> {
        let properties = &self.nets()[net].properties;
        let Some(first) = properties.first().filter(|_| self.format().other() == Format::Pnml)
        else {
            return Vec::new();
        };
        let lost = match properties.len() {
            1 => "this one is".to_owned(),
            count => format!("all {count} are"),
        };
        let message = format!(
            "PNML has no properties, so {lost} left out; \
         `cpnls unfold --properties-out` writes them as queries"
        );
        vec![(first.site.name, message)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture;

    #[test]
    fn converts_both_ways() {
        let text = "color A = 1..3; var x: A; place p: A = A.all; transition t { in p: x; }";
        let xml = fixture::document(&convert(&fixture::document(text), 0).unwrap());
        assert_eq!(xml.format(), Format::Pnml);
        let back = convert(&xml, 0).unwrap();
        assert!(back.contains("place p: A = A.all;"), "{back}");
    }

    #[test]
    fn refuses_a_net_with_errors() {
        assert!(convert(&fixture::document("place p: Missing;"), 0).is_err());
        assert!(convert(&fixture::document("\n"), 0).is_err());
    }
}
