//! The declarations of a whole net.

use net::{
    Arc, ArcKind, Guard, Inhibitor, Interval, Multiset, Place, SortId, SortKind, SubsetId,
    Transition,
};

use super::Printer;
use super::guards::Binding;
use super::markings::as_product;
use super::naming::is_unnamed;
use super::terms::simplified;
use crate::quote;

impl Printer<'_> {
    /// Unindented, and with spare blank lines: the formatter sees to both.
    pub(super) fn file(&mut self) -> String {
        let (net, mut out) = (self.net, String::new());
        if !net.name.is_empty() {
            out += &format!("net {};\n\n", quote(&net.name));
        }
        for sort in self.declared_sorts() {
            self.sort_declaration(sort, &mut out);
        }
        for subset in net.subset_ids() {
            self.subset(subset, &mut out);
        }
        out.push('\n');
        let mut variables: Vec<_> = net.variable_ids().collect();
        variables.sort_by_key(|&it| (net[it].sort, net[it].name.len(), &net[it].name));
        for group in variables.chunk_by(|&left, &right| net[left].sort == net[right].sort) {
            self.write("var ");
            self.joined(group, ",", |printer, &it| printer.write(&printer.names.variable(net, it)));
            self.write(": ");
            self.sort(net[group[0]].sort);
            self.end_statement(&mut out);
        }
        out.push('\n');
        net.places.iter().for_each(|place| self.place(place, &mut out));
        net.transitions.iter().for_each(|transition| self.transition(transition, &mut out));
        out
    }

    fn end_statement(&mut self, out: &mut String) {
        self.write(";");
        self.line.wrap_into(out);
    }

    /// All but the built-in sets, and the unnamed products that no declaration has to name.
    fn declared_sorts(&self) -> Vec<SortId> {
        let net = self.net;
        let mut is_needed = vec![false; net.sorts.len()];
        (net.places.iter().map(|it| it.sort))
            .chain(net.variables.iter().map(|it| it.sort))
            .chain(net.subsets.iter().map(|it| it.of))
            .for_each(|sort| is_needed[sort.index()] = true);
        let mut sorts: Vec<SortId> = net.sort_ids().collect();
        sorts.retain(|&sort| match net[sort].kind {
            SortKind::Dot | SortKind::Bool => false,
            SortKind::Product(_) => is_needed[sort.index()] || !is_unnamed(net, sort),
            _ => true,
        });
        sorts.sort_by_key(|&it| (matches!(net[it].kind, SortKind::Product(_)), net[it].site.whole));
        sorts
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
        if let (Some(first), Some(size)) = (names.first_number(net, sort), net.scalar_size(sort)) {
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
            SortKind::Product(factors) => self.factors(factors),
            SortKind::Bool => self.write("bool"),
            SortKind::Dot | SortKind::Range { .. } => self.write("dot"),
            _ => todo!(),
        }
    }

    fn braced<T>(&mut self, items: impl IntoIterator<Item = T>, write: impl FnMut(&mut Self, T)) {
        self.write("{");
        self.line.edge_space();
        self.joined(items, ",", write);
        self.line.edge_space();
        self.write("}");
    }

    pub(super) fn factors(&mut self, factors: &[SortId]) {
        self.joined(factors, "*", |printer, &factor| match &printer.net[factor].kind {
            SortKind::Product(inner) if is_unnamed(printer.net, factor) => {
                printer.parenthesized(true, |printer| printer.factors(inner));
            }
            _ => printer.sort(factor),
        });
    }

    fn subset(&mut self, subset: SubsetId, out: &mut String) {
        let of = self.net[subset].of;
        let mut members = self.net[subset].members.clone();
        members.sort_unstable();
        members.dedup_by(|next, kept| match (next.split_last(), kept.split_last_mut()) {
            (Some((next, head)), Some((kept, kept_head)))
                if head == kept_head && next.first <= kept.last + 1 =>
            {
                kept.last = kept.last.max(next.last);
                true
            }
            _ => false,
        });
        self.write(&format!("subset {} of ", quote(self.names.subset(self.net, subset))));
        self.sort(of);
        self.write(" = ");
        self.braced(&members, |printer, member| printer.member(of, &mut member.iter()));
        self.end_statement(out);
    }

    fn member(&mut self, sort: SortId, intervals: &mut std::slice::Iter<'_, Interval>) {
        if let SortKind::Product(factors) = &self.net[sort].kind {
            return self.tuple(factors, |printer, &factor| printer.member(factor, intervals));
        }
        let Some(&Interval { first, last }) = intervals.next() else { return };
        self.constant(sort, first);
        if first != last {
            self.write("..");
            self.constant(sort, last);
        }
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
        if let Some(condition) =
            transition.guard.as_ref().filter(|it| it.guard != Guard::Constant(true))
        {
            self.write(" if ");
            self.guard(&condition.guard, Binding::Loose);
        }
        self.write(" {");
        self.line.wrap_into(out);
        for (kind, arc) in arranged(&transition.arcs) {
            self.write(match kind {
                ArcKind::In => "in ",
                ArcKind::Read => "read ",
                ArcKind::Out => "out ",
                _ => todo!(),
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
