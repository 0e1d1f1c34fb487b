//! Diagnostic codes, inside a `cpnls: allow(…)` comment.

use net::Span;
use reports::{after_allow, lints};
use syntax::Source;

use super::{Completion, List};

/// `None` unless the cursor is in the comment's list.
pub(super) fn completions(text: &str, source: &Source, offset: u32) -> Option<Vec<Completion>> {
    let comment = source.comments.iter().find(|it| it.start < offset && offset <= it.end)?;
    let before = text.get(comment.start as usize..offset as usize)?;
    let listed = after_allow(before).filter(|listed| !listed.contains(')'))?;
    let in_code = |character: char| character.is_alphanumeric() || character == '-';
    let after = &text[offset as usize..comment.end as usize];
    let span = Span::new(
        offset as usize - listed.len() + listed.trim_end_matches(in_code).len(),
        comment.end as usize - after.trim_start_matches(in_code).len(),
    );
    let mut list = List { source, span, completions: Vec::new() };
    list.words(&lints().map(net::Code::name).collect::<Vec<_>>());
    Some(list.completions)
}
