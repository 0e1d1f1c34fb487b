//! `.cpnet` to colored PNML, and back.

use net::Problem;

use crate::{Document, Format};

/// One net of the document in the other format. A net with errors is refused with the first.
pub fn convert(document: &Document, net: usize) -> Result<String, Problem> {
    if let Some(problem) = document.problems_of(net).next() {
        return Err(problem.clone());
    }
    let net = &document.nets()[net];
    match document.format() {
        Format::Cpnet => pnml::write(net),
        Format::Pnml => Ok(syntax::print(net)),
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
    }
}
