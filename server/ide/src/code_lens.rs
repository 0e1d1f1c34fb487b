//! The size of the unfolding, above each net.

use net::Span;
use reports::wording::{compact, plural};
use reports::{Analyses, Document};

/// Stands for a net that can be unfolded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lens {
    pub net: usize,
    pub span: Span,
    pub size: String,
}

pub fn code_lenses(document: &Document, analyses: &Analyses) -> Vec<Lens> {
    let lens = |net| {
        let size = analyses.get(net)?.size();
        let count = |count, noun| format!("{} {}", compact(count), plural(count, noun));
        let bound = if size.exact { "" } else { "at most " };
        let (places, transitions) =
            (count(&size.places, "place"), count(&size.transitions, "transition"));
        let size = format!("Unfolds to {bound}{places} and {transitions}");
        Some(Lens { net, span: document.net_site(net).name, size })
    };
    (0..document.nets().len()).filter(|&net| !document.has_errors(net)).filter_map(lens).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use reports::fixture;

    fn lenses(text: &str) -> Vec<(&str, String)> {
        let (document, analyses) = fixture::analyzed(text);
        let lenses = code_lenses(&document, &analyses);
        lenses.into_iter().map(|lens| (&text[lens.span.range()], lens.size)).collect()
    }

    #[test]
    fn gives_the_size_of_each_net() {
        assert_eq!(lenses(fixture::PNML), [("n", "Unfolds to 3 places and 1 transition".into())]);
    }

    #[test]
    fn a_net_with_errors_has_no_size() {
        assert_eq!(lenses("place p: Nope;"), []);
    }
}
