//! The formatter's result as small edits, so that cursors and marks stay where they are.

use net::{Edit, Span};

pub fn formatting(text: &str) -> Vec<Edit> {
    let formatted = syntax::format(text);
    let is_space = |it: char| it.is_whitespace() || it == '\u{feff}';
    let (mut old, mut new) = (text, formatted.as_str());
    let mut edits = Vec::new();
    // The two differ only in whitespace and in the spelling of a few operators.
    while !(old.is_empty() && new.is_empty()) {
        let (mut old_rest, mut new_rest) =
            (old.trim_start_matches(is_space), new.trim_start_matches(is_space));
        let is_same = old_rest.chars().next() == new_rest.chars().next();
        if !is_same {
            (old_rest, new_rest) = after_respelling(old_rest, new_rest);
            (old_rest, new_rest) =
                (old_rest.trim_start_matches(is_space), new_rest.trim_start_matches(is_space));
        }
        let (removed, added) =
            (&old[..old.len() - old_rest.len()], &new[..new.len() - new_rest.len()]);
        if removed != added {
            let start = text.len() - old.len();
            edits.push(Edit {
                span: Span::new(start, start + removed.len()),
                text: added.to_owned(),
            });
        }
        let same =
            old_rest.chars().zip(new_rest.chars()).take_while(|&(a, b)| a == b && !is_space(a));
        let length: usize = same.map(|(it, _)| it.len_utf8()).sum();
        (old, new) = (&old_rest[length..], &new_rest[length..]);
    }
    edits
}

/// Both texts after the operator that they spell differently.
fn after_respelling<'a>(old: &'a str, new: &'a str) -> (&'a str, &'a str) {
    // `=` became `==`, of which one sign is already behind.
    const SPELLINGS: [(&str, &str); 4] = [("&&", "and"), ("||", "or"), ("!", "not"), ("", "=")];
    let rests =
        SPELLINGS.iter().find_map(|(from, to)| old.strip_prefix(from).zip(new.strip_prefix(to)));
    rests.unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use reports::fixture::{apply, mark};

    #[test]
    fn edits_only_what_changes() {
        let text = "place  p;\r\nplace broken\r\ntransition t if !(x=1)&&y {in p;}";
        let edits = formatting(text);
        assert_eq!(apply(text, &edits), syntax::format(text));
        assert_eq!(
            mark(text, edits.iter().map(|edit| edit.span)),
            "place«  »p;\r\nplace broken\r\ntransition t if« !»(x«»=«»1)«&&»y {«»in p;«»}«»"
        );
        assert_eq!(formatting(&syntax::format(text)), []);
    }

    #[test]
    fn any_other_difference_is_one_edit_to_the_end() {
        let text = "transition t if a ∧ b {}";
        assert_eq!(apply(text, &formatting(text)), "transition t if a and b {}\n");
    }
}
