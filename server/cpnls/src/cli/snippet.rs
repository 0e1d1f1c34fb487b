//! Shows a diagnostic with the source it is about.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet, normalize_untrusted_str};
use net::Span;
use reports::{Diagnostic, Encoding, LineIndex, Severity};

/// How many characters are quoted before a span, of it, and after it. A generated file may be
/// one line of many megabytes.
const QUOTED: [usize; 3] = [60, 80, 40];
const CUT: &str = "...";
const SHOWN_RELATED: usize = 4;
const SHOWN_FIXES: usize = 3;

pub struct Source<'a> {
    pub name: &'a str,
    pub text: &'a str,
    pub lines: &'a LineIndex,
}

impl<'a> Source<'a> {
    /// The line and the column in characters, both from 1.
    pub fn position(&self, span: Span) -> (usize, usize) {
        let position = self.lines.position(span.start, Encoding::Utf32);
        (position.line as usize + 1, position.column as usize + 1)
    }

    /// Styled for a terminal, and ending in a line break.
    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        let level = match diagnostic.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Information => Level::INFO,
            Severity::Hint => Level::HELP.with_name("hint"),
        };
        let title = level.primary_title(diagnostic.message.as_str()).id(diagnostic.code.name());
        let help = (diagnostic.fixes.iter().take(SHOWN_FIXES))
            .filter(|_| diagnostic.severity == Severity::Error)
            .map(|fix| Level::HELP.message(normalize_untrusted_str(&fix.title)));
        let mut groups = vec![self.quote(Group::with_title(title), diagnostic.span).elements(help)];
        for (span, note) in diagnostic.related.iter().take(SHOWN_RELATED) {
            let title = Level::NOTE.secondary_title(normalize_untrusted_str(note));
            groups.push(self.quote(Group::with_title(title), *span));
        }
        // The excerpts are cut already.
        let rendered = Renderer::styled().term_width(1000).render(&groups) + "\n";
        let related = diagnostic.related.iter().take(SHOWN_RELATED).map(|(span, _)| *span);
        self.correct_columns(&rendered, [diagnostic.span].into_iter().chain(related))
    }

    fn quote<'g>(&self, group: Group<'g>, span: Span) -> Group<'g>
    where
        'a: 'g,
    {
        let (excerpt, marked) = self.excerpt(span);
        let snippet = Snippet::source(excerpt).path(self.name).line_start(self.position(span).0);
        group.element(snippet.annotation(AnnotationKind::Primary.span(marked)))
    }

    /// The renderer counts each column from the start of the excerpt, not of the line.
    fn correct_columns(&self, mut rendered: &str, spans: impl Iterator<Item = Span>) -> String {
        let (mut corrected, name) = (String::new(), normalize_untrusted_str(self.name));
        for span in spans {
            let ((line, column), (excerpt, marked)) = (self.position(span), self.excerpt(span));
            let shown = format!("{name}:{line}:{}\n", excerpt[..marked.start].chars().count() + 1);
            if let Some((before, after)) = rendered.split_once(&shown) {
                corrected += &format!("{before}{name}:{line}:{column}\n");
                rendered = after;
            }
        }
        corrected + rendered
    }

    /// The span's first line, cut where it is long, and the span's place in it.
    fn excerpt(&self, span: Span) -> (String, Range<usize>) {
        let line = self.lines.line_span(span.start);
        let (start, end) = (span.start.min(line.end) as usize, span.end.min(line.end) as usize);
        let before = &self.text[line.start as usize..start];
        let marked = first_characters(&self.text[start..end], QUOTED[1]);
        let after = &self.text[start + marked.len()..line.end as usize];

        let mut excerpt = match before.char_indices().rev().nth(QUOTED[0]) {
            Some((cut, character)) => format!("{CUT}{}", &before[cut + character.len_utf8()..]),
            None => before.to_owned(),
        };
        let range = excerpt.len()..excerpt.len() + marked.len();
        // Room that a short start leaves goes to the end.
        let room = QUOTED[2].max(100_usize.saturating_sub(range.end));
        let shown_after = first_characters(after, room);
        excerpt.extend([marked, shown_after, if shown_after == after { "" } else { CUT }]);
        (excerpt, range)
    }
}

fn first_characters(text: &str, count: usize) -> &str {
    text.char_indices().nth(count).map_or(text, |(end, _)| &text[..end])
}
