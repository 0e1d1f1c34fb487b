//! Writes a net, or one of its terms, as a person would.

mod colors;
mod declarations;
mod guards;
mod helpers;
mod line;
mod markings;
mod multisets;
mod naming;
mod numbers;
mod properties;
mod subsets;

use std::collections::BTreeSet;

use net::{Guard, Multiset, Net, SortId, SortKind};

use helpers::Helper;
use line::Line;
use naming::Names;
pub use properties::unprintable;

/// The source of a whole net. Places and transitions keep their names. A property that is
/// [`unprintable`] becomes a comment.
pub fn print(net: &Net) -> String {
    let names = Names::resolved(net);
    crate::format(&Printer::new(net, &names).file())
}

pub fn print_guard(net: &Net, guard: &Guard) -> String {
    fragment(net, |printer| printer.guard(guard, guards::Binding::Loose))
}

pub fn print_multiset(net: &Net, tokens: &Multiset) -> String {
    fragment(net, |printer| printer.inscription(tokens, None))
}

/// What follows the `=` in the declaration of a color set.
pub fn print_sort(net: &Net, sort: SortId) -> String {
    fragment(net, |printer| printer.sort_definition(sort))
}

/// A color set as it is written where it is used.
pub fn print_type(net: &Net, sort: SortId) -> String {
    fragment(net, |printer| printer.sort(sort))
}

/// The name of a color set that has no declaration, such as `A * (B * C)`.
pub(crate) fn description(net: &Net, kind: &SortKind) -> String {
    match kind {
        SortKind::Subset(subset) => net[*subset].name.clone(),
        kind => fragment(net, |printer| printer.structure(kind)),
    }
}

/// A term on one line, with the names as the net has them.
fn fragment(net: &Net, write: impl FnOnce(&mut Printer<'_>)) -> String {
    let names = Names::default();
    let mut printer = Printer::new(net, &names);
    write(&mut printer);
    printer.line.into_text()
}

struct Printer<'a> {
    net: &'a Net,
    names: &'a Names<'a>,
    line: Line,
    told: Told,
    /// The color sets and functions that the text has named so far.
    named: BTreeSet<SortId>,
    helpers: Vec<Helper>,
}

/// What tells the color set of the term at hand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Told {
    /// Its position needs that set, so a number outside it is undefined.
    ByPlace,
    /// What it is compared with.
    ByOthers,
    /// Nothing, so each literal must.
    Not,
}

impl<'a> Printer<'a> {
    fn new(net: &'a Net, names: &'a Names<'a>) -> Printer<'a> {
        Printer {
            net,
            names,
            line: Line::default(),
            told: Told::ByPlace,
            named: BTreeSet::new(),
            helpers: Vec::new(),
        }
    }

    fn write(&mut self, text: &str) {
        self.line.write(text);
    }

    fn sort(&mut self, sort: SortId) {
        self.named.insert(sort);
        self.write(&self.names.sort(self.net, sort));
    }

    /// What `write` writes, as a text of its own.
    fn text(&mut self, write: impl FnOnce(&mut Self)) -> String {
        let outer = std::mem::take(&mut self.line);
        write(self);
        std::mem::replace(&mut self.line, outer).into_text()
    }

    fn told(&mut self, told: Told, write: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.told, told);
        write(self);
        self.told = outer;
    }

    /// Terms whose color set is inferred from themselves.
    fn inferred(&mut self, is_anchored: bool, write: impl FnOnce(&mut Self)) {
        self.told(if is_anchored { Told::ByOthers } else { Told::Not }, write);
    }

    fn is_dot(&self, sort: SortId) -> bool {
        self.net[sort].kind == SortKind::Dot
    }

    fn parenthesized(&mut self, needed: bool, inner: impl FnOnce(&mut Self)) {
        if needed {
            self.line.open();
        }
        inner(self);
        if needed {
            self.line.close();
        }
    }

    /// The line may break before an operator, or after a comma.
    fn joined<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        sign: &str,
        mut write: impl FnMut(&mut Self, T),
    ) {
        for (index, item) in items.into_iter().enumerate() {
            match (index, sign) {
                (0, _) => {}
                (_, ",") => {
                    self.write(",");
                    self.line.breakable_space();
                }
                _ => {
                    self.line.breakable_space();
                    self.write(sign);
                    self.write(" ");
                }
            }
            write(self, item);
        }
    }

    fn tuple<T>(&mut self, items: impl IntoIterator<Item = T>, write: impl FnMut(&mut Self, T)) {
        self.parenthesized(true, |printer| printer.joined(items, ",", write));
    }
}
