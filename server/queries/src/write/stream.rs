//! Spells queries, one element a line.

use std::io::{self, BufWriter, Write};

use net::flat::Classes;
use net::{Formula, PlaceId, Quantifier, Question, Temporal, TransitionId};

use super::sum::{Layer, Sum};
use super::{AtMost, Nodes, Query};

/// Writes a `<property-set>` in large blocks, so `out` needs no buffer.
pub fn write(queries: &[Query], nodes: &dyn Nodes, out: &mut dyn Write) -> io::Result<()> {
    let mut stream = Stream { nodes, out: BufWriter::with_capacity(1 << 16, out) };
    stream.out.write_all(b"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n")?;
    stream.out.write_all(b"<property-set xmlns=\"http://mcc.lip6.fr/\">\n")?;
    queries.iter().try_for_each(|query| stream.query(query))?;
    stream.out.write_all(b"</property-set>\n")?;
    stream.out.flush()
}

struct Stream<'a> {
    nodes: &'a dyn Nodes,
    out: BufWriter<&'a mut dyn Write>,
}

impl Stream<'_> {
    fn element(
        &mut self,
        tag: &str,
        content: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        writeln!(self.out, "<{tag}>")?;
        content(self)?;
        writeln!(self.out, "</{tag}>")
    }

    fn text(&mut self, tag: &str, text: &str) -> io::Result<()> {
        let is_forbidden = |it: char| {
            it < ' ' && !matches!(it, '\t' | '\n') || matches!(it, '\u{fffe}' | '\u{ffff}')
        };
        let text = quick_xml::escape::partial_escape(text.replace(is_forbidden, " "));
        writeln!(self.out, "<{tag}>{text}</{tag}>")
    }

    fn query(&mut self, Query { id, description, question }: &Query) -> io::Result<()> {
        self.element("property", |this| {
            this.text("id", id)?;
            this.text("description", description.as_ref().unwrap_or(id))?;
            this.element("formula", |this| match question {
                Question::Holds(formula) => this.formula(formula),
                Question::Bound(places) => this.bound(places),
            })
        })
    }

    fn bound(&mut self, places: &[PlaceId]) -> io::Result<()> {
        let whole = |&place: &PlaceId| Classes { place, numbers: 0..self.nodes.place_count(place) };
        self.places("place-bound", &places.iter().map(whole).collect::<Vec<_>>())
    }

    fn formula(&mut self, formula: &Formula<AtMost>) -> io::Result<()> {
        match formula {
            Formula::Constant(holds) => self.element("integer-le", |this| {
                this.constant(i64::from(!holds))?;
                this.constant(i64::from(*holds))
            }),
            Formula::Atom(AtMost(left, right)) => self.element("integer-le", |this| {
                this.sum(left)?;
                this.sum(right)
            }),
            Formula::Deadlock => self.out.write_all(b"<deadlock/>\n"),
            Formula::Enabled(transitions) => self.enabled(transitions),
            Formula::Not(part) => self.operator("negation", [&**part]),
            Formula::And(parts) => self.operator("conjunction", parts),
            Formula::Or(parts) => self.operator("disjunction", parts),
            Formula::Runs(Quantifier::All, part) => self.operator("all-paths", [&**part]),
            Formula::Runs(Quantifier::Any, part) => self.operator("exists-path", [&**part]),
            Formula::Temporal(temporal) => match &**temporal {
                Temporal::Next(part) => self.operator("next", [part]),
                Temporal::Finally(part) => self.operator("finally", [part]),
                Temporal::Globally(part) => self.operator("globally", [part]),
                Temporal::Until { before, reach } => self.element("until", |this| {
                    this.operator("before", [before])?;
                    this.operator("reach", [reach])
                }),
            },
        }
    }

    fn operator<'f>(
        &mut self,
        tag: &str,
        parts: impl IntoIterator<Item = &'f Formula<AtMost>>,
    ) -> io::Result<()> {
        self.element(tag, |this| parts.into_iter().try_for_each(|part| this.formula(part)))
    }

    fn enabled(&mut self, transitions: &[TransitionId]) -> io::Result<()> {
        if transitions.iter().all(|&id| self.nodes.transition_count(id) == 0) {
            return self.formula(&Formula::Constant(false));
        }
        self.element("is-fireable", |Stream { nodes, out }| {
            let mut line = |id: &[u8]| {
                out.write_all(b"<transition>")?;
                out.write_all(id)?;
                out.write_all(b"</transition>\n")
            };
            transitions.iter().try_for_each(|&id| nodes.visit_transitions(id, &mut line))
        })
    }

    fn sum(&mut self, sum: &Sum) -> io::Result<()> {
        let layers = sum.layers();
        let listings = |layer: &Layer| if layer.is_multiplied() { 1 } else { layer.times as usize };
        let others = layers.iter().map(listings).sum::<usize>() + sum.products.len();
        let has_constant = sum.constant != 0 || others == 0;
        let terms = |this: &mut Self| {
            layers.iter().try_for_each(|layer| this.layer(layer))?;
            for (weight, factors) in &sum.products {
                this.product(*weight, |this| factors.iter().try_for_each(|it| this.sum(it)))?;
            }
            if has_constant { this.constant(sum.constant) } else { Ok(()) }
        };
        match others + usize::from(has_constant) {
            1 => terms(self),
            _ => self.element("integer-sum", terms),
        }
    }

    fn layer(&mut self, layer: &Layer) -> io::Result<()> {
        let count = |this: &mut Self| this.places("tokens-count", &layer.places);
        if layer.is_multiplied() {
            return self.product(layer.times, count);
        }
        (0..layer.times).try_for_each(|_| count(self))
    }

    fn product(
        &mut self,
        weight: i64,
        factors: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        self.element("integer-product", |this| {
            if weight != 1 {
                this.constant(weight)?;
            }
            factors(this)
        })
    }

    fn constant(&mut self, value: i64) -> io::Result<()> {
        writeln!(self.out, "<integer-constant>{value}</integer-constant>")
    }

    fn places(&mut self, tag: &str, places: &[Classes]) -> io::Result<()> {
        self.element(tag, |Stream { nodes, out }| {
            for Classes { place, numbers } in places {
                for number in numbers.clone() {
                    out.write_all(b"<place>")?;
                    nodes.write_place(*place, number, out)?;
                    out.write_all(b"</place>\n")?;
                }
            }
            Ok(())
        })
    }
}
