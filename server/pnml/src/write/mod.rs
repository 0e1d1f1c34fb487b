//! Writes a colored net as a PNML symmetric net.

mod declarations;
mod guards;
mod standard;
mod subsets;
mod terms;

use std::collections::BTreeMap;

use net::{Multiset, Net, PlaceId, Problem, SortId, Span, TransitionId};
use xml::{IdPool, NodeIds};

use declarations::Names;

type Result<T> = std::result::Result<T, Box<Problem>>;

/// The result validates against the standard's grammar unless the net has inhibitor or reset
/// arcs. It has no priorities.
/// A problem's span is in the source of `net`.
pub fn write(net: &Net) -> std::result::Result<String, Problem> {
    let net = standard::standard(net).map_err(|problem| *problem)?;
    let text = Writer::new(&net).and_then(Writer::document).map_err(|problem| *problem)?;
    // Some constructs grow in PNML, and may pass a limit that their source kept to.
    match crate::read(&text).problems.first() {
        None => Ok(text),
        Some(problem) => {
            let message = format!("the PNML form of this net cannot be read: {}", problem.message);
            Err(Problem::new(problem.code, Span::default(), message))
        }
    }
}

struct Writer<'n> {
    net: &'n Net,
    nodes: NodeIds,
    pool: IdPool,
    names: Names,
    /// The ids of the operators that shift a sort by 1, 2, 4 and so on, forwards if `true`.
    shifts: BTreeMap<(SortId, bool), Vec<String>>,
    /// The node or arc being written.
    position: Span,
    /// Inside a term whose sort a reader has to infer.
    inferred: bool,
    out: String,
}

macro_rules! put {
    ($writer:expr, $($format:tt)*) => {{
        // Writing to a string cannot fail.
        _ = std::fmt::Write::write_fmt(&mut $writer.out, format_args!($($format)*));
    }};
}
use put;

impl<'n> Writer<'n> {
    fn new(net: &'n Net) -> Result<Writer<'n>> {
        let nodes = NodeIds::new(net);
        let places = net.place_ids().map(|place| nodes.place(place));
        let transitions = net.transition_ids().map(|transition| nodes.transition(transition));
        let mut pool = IdPool::reserving(places.chain(transitions));
        let names = Names::new(net, &mut pool)?;
        let (shifts, position, out) = Default::default();
        Ok(Writer { net, nodes, pool, names, shifts, position, inferred: false, out })
    }

    fn document(mut self) -> Result<String> {
        // The page comes first: which ranges and operators it needs decides the declarations.
        self.page()?;
        if self.names.enumerate_shifted_ranges(self.net, &mut self.pool) {
            self.out.clear();
            self.page()?;
        }
        let page = std::mem::take(&mut self.out);
        let (id, name) = (self.pool.fresh(&self.net.name), escape(&self.net.name));
        let grammar = "http://www.pnml.org/version-2009/grammar";
        put!(self, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<pnml xmlns=\"{grammar}/pnml\">\n");
        put!(self, "  <net id=\"{id}\" type=\"{grammar}/symmetricnet\">\n");
        put!(self, "    <name><text>{name}</text></name>\n");
        self.declarations()?;
        let id = self.pool.fresh("page");
        put!(self, "    <page id=\"{id}\">\n{page}    </page>\n  </net>\n</pnml>\n");
        Ok(self.out)
    }

    fn page(&mut self) -> Result<()> {
        self.net.place_ids().try_for_each(|place| self.place(place))?;
        self.net.transition_ids().try_for_each(|transition| self.transition(transition))?;
        let mut arcs = 0;
        self.net.transition_ids().try_for_each(|transition| self.arcs(transition, &mut arcs))
    }

    fn place(&mut self, id: PlaceId) -> Result<()> {
        let place = &self.net[id];
        self.position = place.site.name;
        put!(self, "      <place id=\"{}\">\n", self.nodes.place(id));
        self.name(place.label.as_ref().unwrap_or(&place.name));
        put!(self, "        <type><text>{}</text><structure>", escape(&self.net[place.sort].name));
        self.sort(place.sort);
        self.out += "</structure></type>\n";
        if place.marking != Multiset::EMPTY {
            self.label("hlinitialMarking", |writer| writer.multiset(&place.marking, place.sort))?;
        }
        self.out += "      </place>\n";
        Ok(())
    }

    fn transition(&mut self, id: TransitionId) -> Result<()> {
        let transition = &self.net[id];
        self.position = transition.site.name;
        put!(self, "      <transition id=\"{}\">\n", self.nodes.transition(id));
        self.name(transition.label.as_ref().unwrap_or(&transition.name));
        if let Some(condition) = &transition.guard {
            self.label("condition", |writer| writer.guard(&condition.guard))?;
        }
        self.out += "      </transition>\n";
        Ok(())
    }

    fn arcs(&mut self, id: TransitionId, count: &mut usize) -> Result<()> {
        let net = self.net;
        for arc in &net[id].arcs {
            self.position = arc.site.name;
            for (present, inward) in [(arc.kind.consumes(), true), (arc.kind.produces(), false)] {
                if present {
                    self.open_arc(arc.place, id, inward, count);
                    self.out += ">\n";
                    let sort = net[arc.place].sort;
                    self.label("hlinscription", |writer| writer.multiset(&arc.tokens, sort))?;
                    self.out += "      </arc>\n";
                }
            }
        }
        for inhibitor in &net[id].inhibitors {
            self.open_arc(inhibitor.place, id, true, count);
            self.out += " type=\"inhibitor\">\n        <type value=\"inhibitor\"/>\n";
            self.out += "        <arctype><text>inhibitor</text></arctype>\n";
            put!(self, "        <inscription><text>{}</text></inscription>\n", inhibitor.threshold);
            self.out += "      </arc>\n";
        }
        for reset in &net[id].resets {
            self.open_arc(reset.place, id, true, count);
            self.out +=
                " type=\"reset\">\n        <arctype><text>reset</text></arctype>\n      </arc>\n";
        }
        Ok(())
    }

    fn open_arc(
        &mut self,
        place: PlaceId,
        transition: TransitionId,
        inward: bool,
        count: &mut usize,
    ) {
        if *count == self.names.arcs.len() {
            self.names.arcs.push(self.pool.fresh(&format!("arc{}", *count + 1)));
        }
        let (place, transition) = (self.nodes.place(place), self.nodes.transition(transition));
        let (source, target) = if inward { (place, transition) } else { (transition, place) };
        let id = &self.names.arcs[*count];
        put!(self, "      <arc id=\"{id}\" source=\"{source}\" target=\"{target}\"");
        *count += 1;
    }

    /// [`standard`] leaves only the terms that PNML has.
    fn no_such_term(&self) -> Box<Problem> {
        standard::lacks("term of this kind", self.position)
    }

    fn name(&mut self, name: &str) {
        put!(self, "        <name><text>{}</text></name>\n", escape(name));
    }

    fn label(&mut self, tag: &str, term: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        put!(self, "        <{tag}><structure>\n          ");
        term(self)?;
        put!(self, "\n        </structure></{tag}>\n");
        Ok(())
    }
}

/// For text and attribute values alike. What XML cannot hold becomes U+FFFD.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\t' | '\n' | '\r' => escaped += &format!("&#{};", u32::from(character)),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}
