//! The declarations of a whole net.

use std::collections::BTreeSet;

use net::{Arc, ArcKind, Guard, Inhibitor, Multiset, Place, Role, SortId, SortKind, Transition};

use super::Printer;
use super::guards::Binding;
use super::markings::as_product;
use super::multisets::simplified;
use super::naming::is_unnamed;
use crate::quote;

impl Printer<'_> {
    /// Unindented, and with spare blank lines: the formatter sees to both.
    pub(super) fn file(&mut self) -> String {
        let (net, mut rest) = (self.net, String::new());
        for subset in net.subset_ids() {
            self.subset(subset);
            self.end_statement(&mut rest);
        }
        rest.push('\n');
        self.variables(&mut rest);
        let mut nodes = "\n".to_owned();
        net.places.iter().for_each(|place| self.place(place, &mut nodes));
        net.transitions.iter().for_each(|transition| self.transition(transition, &mut nodes));
        nodes.push('\n');
        net.properties.iter().for_each(|property| self.property(property, &mut nodes));
        // Only now is it known which functions and unnamed color sets the text needs.
        rest.push('\n');
        let mut declared = 0;
        while let Some(&helper) = self.helpers.get(declared) {
            self.helper_declaration(helper);
            self.end_statement(&mut rest);
            declared += 1;
        }
        let head = match net.name.as_str() {
            "" => String::new(),
            name => format!("net {};\n\n", quote(name)),
        };
        head + &self.sorts() + &rest + &nodes
    }

    fn variables(&mut self, out: &mut String) {
        let net = self.net;
        let mut variables: Vec<_> =
            net.variable_ids().filter(|&it| net[it].role != Role::Bound).collect();
        variables.sort_by_key(|&it| (net[it].sort, net[it].name.len(), &net[it].name));
        for group in variables.chunk_by(|&left, &right| net[left].sort == net[right].sort) {
            self.write("var ");
            self.joined(group, ",", |printer, &it| printer.write(&printer.names.variable(net, it)));
            self.write(": ");
            self.sort(net[group[0]].sort);
            self.end_statement(out);
        }
    }

    pub(super) fn end_statement(&mut self, out: &mut String) {
        self.write(";");
        self.line.wrap_into(out);
    }

    /// All but the built-in sets, and those without a name that the text does not need.
    fn sorts(&mut self) -> String {
        let (net, mut declarations) = (self.net, Vec::new());
        for sort in net.sort_ids() {
            let is_wanted = match net[sort].kind {
                SortKind::Product(_) | SortKind::Int { .. } | SortKind::List { .. } => {
                    !is_unnamed(net, sort)
                }
                _ => true,
            };
            self.named.extend(is_wanted.then_some(sort));
        }
        let mut done = BTreeSet::new();
        while let Some(sort) = self.named.pop_first() {
            let is_built_in =
                matches!(net[sort].kind, SortKind::Dot | SortKind::Bool | SortKind::Subset(_));
            if !is_built_in && done.insert(sort) {
                let mut text = String::new();
                self.sort_declaration(sort, &mut text);
                declarations.push((net.factors(sort).is_some(), net[sort].site.whole, sort, text));
            }
        }
        declarations.sort_unstable();
        declarations.into_iter().map(|it| it.3).collect()
    }

    fn sort_declaration(&mut self, sort: SortId, out: &mut String) {
        if let SortKind::Enum(colors) = &self.net[sort].kind
            && self.names.first_number(self.net, sort).is_some()
            && colors[0].0.parse::<i64>().is_err()
        {
            *out +=
                &format!("/// {} to {}\n", quote(&colors[0].0), quote(&colors[colors.len() - 1].0));
        }
        self.write("color ");
        self.sort(sort);
        self.write(" = ");
        self.sort_definition(sort);
        self.end_statement(out);
    }

    pub(super) fn sort_definition(&mut self, sort: SortId) {
        let (net, names) = (self.net, self.names);
        if let (Some(first), Some(size)) = (names.first_number(net, sort), net.scalar_size(sort))
            && !matches!(net[sort].kind, SortKind::Int { .. })
        {
            return self.write(&format!("{first}..{}", first.wrapping_add_unsigned(size - 1)));
        }
        match &net[sort].kind {
            SortKind::Enum(colors) => {
                self.write("enum ");
                self.braced(colors.iter().enumerate(), |printer, (ordinal, (name, _))| {
                    printer.write(&names.color(sort, ordinal, name));
                });
            }
            SortKind::Partition { parts, .. } => {
                self.write("partition ");
                self.braced(parts, |printer, &part| printer.write(&quote(names.subset(net, part))));
            }
            SortKind::Record(fields) => {
                self.write("record ");
                self.braced(fields, |printer, field| {
                    printer.write(&format!("{}: ", quote(&field.name)));
                    printer.sort(field.sort);
                });
            }
            SortKind::Subset(subset) => self.write(&quote(names.subset(net, *subset))),
            SortKind::Bool => self.write("bool"),
            SortKind::Dot => self.write("dot"),
            kind => self.structure(kind),
        }
    }

    /// A color set that can be written where it is used.
    pub(super) fn structure(&mut self, kind: &SortKind) {
        match *kind {
            SortKind::Product(ref factors) => self.factors(factors),
            SortKind::Int { first, last } => self.write(&format!("int {first}..{last}")),
            SortKind::List { item, length } => {
                self.write("list(");
                self.sort(item);
                self.write(&format!(", {})", self.net.scalar_size(length).unwrap_or(1) - 1));
            }
            _ => {}
        }
    }

    pub(super) fn braced<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        write: impl FnMut(&mut Self, T),
    ) {
        self.write("{");
        self.line.edge_space();
        self.joined(items, ",", write);
        self.line.edge_space();
        self.write("}");
    }

    fn factors(&mut self, factors: &[SortId]) {
        self.joined(factors, "*", |printer, &factor| match &printer.net[factor].kind {
            SortKind::Product(inner) if is_unnamed(printer.net, factor) => {
                printer.parenthesized(true, |printer| printer.factors(inner));
            }
            kind @ SortKind::Int { .. }
                if is_unnamed(printer.net, factor) && printer.names.are_own() =>
            {
                printer.parenthesized(true, |printer| printer.structure(kind));
            }
            _ => printer.sort(factor),
        });
    }

    fn head(&mut self, keyword: &str, name: &str, label: Option<&str>) {
        self.write(&format!("{keyword} {}", quote(name)));
        if let Some(label) = label.filter(|label| !label.is_empty()) {
            self.write(&format!(" as {}", crate::names::in_quotes(label)));
        }
    }

    fn place(&mut self, place: &Place, out: &mut String) {
        self.head("place", &place.name, place.label.as_deref());
        if !self.is_dot(place.sort) {
            self.write(": ");
            self.sort(place.sort);
        }
        let marking = simplified(&place.marking);
        if *marking != Multiset::EMPTY && self.plain_count(marking) != Some(0) {
            self.write(" = ");
            let whole = as_product(self.net, marking, place.sort);
            self.inscription(whole.as_ref().unwrap_or(marking), Some(place.sort));
        }
        self.end_statement(out);
    }

    fn transition(&mut self, transition: &Transition, out: &mut String) {
        out.push('\n');
        self.head("transition", &transition.name, transition.label.as_deref());
        if transition.priority != 0 {
            self.write(&format!(" priority {}", transition.priority));
        }
        if let Some(condition) =
            transition.guard.as_ref().filter(|it| it.guard != Guard::Constant(true))
        {
            self.write(" if ");
            self.whole_guard(&condition.guard, Binding::Loose);
        }
        self.write(" {");
        self.line.wrap_into(out);
        for (kind, arc) in arranged(&transition.arcs) {
            self.write(match kind {
                ArcKind::In => "in ",
                ArcKind::Read => "read ",
                ArcKind::Out => "out ",
                ArcKind::Unless => "unless ",
            });
            let place = &self.net[arc.place];
            self.write(&quote(&place.name));
            if self.plain_count(&arc.tokens) != Some(1) {
                self.write(": ");
                self.inscription(&arc.tokens, Some(place.sort));
            }
            self.end_statement(out);
        }
        for Inhibitor { place, threshold, .. } in &transition.inhibitors {
            let threshold = if *threshold == 1 { String::new() } else { format!(": {threshold}") };
            *out += &format!("inhibit {}{threshold};\n", quote(&self.net[*place].name));
        }
        for reset in &transition.resets {
            *out += &format!("reset {};\n", quote(&self.net[reset.place].name));
        }
        *out += "}\n";
    }
}

/// Inputs, then outputs, with `read` for a place whose only two arcs carry the same tokens.
fn arranged(arcs: &[Arc]) -> Vec<(ArcKind, &Arc)> {
    let mut by_place: Vec<(usize, &Arc)> = arcs.iter().enumerate().collect();
    by_place.sort_by_key(|(_, arc)| (arc.place, !arc.kind.consumes()));
    let mut arranged = Vec::new();
    for group in by_place.chunk_by(|left, right| left.1.place == right.1.place) {
        match group {
            [(position, taken), (_, given)]
                if (taken.kind, given.kind) == (ArcKind::In, ArcKind::Out)
                    && simplified(&taken.tokens) == simplified(&given.tokens) =>
            {
                arranged.push((ArcKind::Read, *position, *taken));
            }
            _ => arranged.extend(group.iter().map(|&(position, arc)| (arc.kind, position, arc))),
        }
    }
    arranged.sort_by_key(|&(kind, position, _)| (kind.produces(), !kind.consumes(), position));
    arranged.into_iter().map(|(kind, _, arc)| (kind, arc)).collect()
}
