//! What a search for bindings needs to know of a transition.

use std::ops::Range;

use net::{Condition, Guard, Multiset, Net, SortId, SortKind, Term, Transition, VariableId};

pub(super) struct Plan<'a> {
    /// In the order of their ids, each with its slots.
    pub(super) variables: Vec<(VariableId, Range<usize>)>,
    pub(super) slots: Vec<Slot>,
    /// The parts of the guard that must all hold.
    pub(super) conjuncts: Vec<&'a Condition>,
}

/// One ordinal of a binding.
pub(super) struct Slot {
    pub(super) size: u64,
    /// An index into [`Plan::variables`].
    pub(super) variable: usize,
    /// For each list that it is in: the slot of the length, and the index of its item.
    pub(super) lists: Vec<(usize, u64)>,
    /// Its variable decides whether an input arc takes some token at all.
    pub(super) is_switch: bool,
}

impl<'a> Plan<'a> {
    pub(super) fn new(net: &Net, transition: &'a Transition) -> Plan<'a> {
        let mut plan = Plan { variables: Vec::new(), slots: Vec::new(), conjuncts: Vec::new() };
        let switches = switches(transition);
        for id in transition.variables() {
            let first = plan.slots.len();
            plan.add_slots(net, net[id].sort, &[]);
            plan.slots[first..].iter_mut().for_each(|slot| slot.is_switch = switches.contains(&id));
            plan.variables.push((id, first..plan.slots.len()));
        }
        transition.guard.iter().for_each(|guard| plan.add_conjuncts(guard));
        plan
    }

    fn add_slots(&mut self, net: &Net, sort: SortId, lists: &[(usize, u64)]) {
        let Some(factors) = net.factors(sort) else {
            let (size, variable) = (net.scalar_size(sort).unwrap_or(1), self.variables.len());
            return self.slots.push(Slot { size, variable, lists: lists.into(), is_switch: false });
        };
        let is_list = matches!(net[net.base(sort)].kind, SortKind::List { .. });
        let length = self.slots.len();
        for (index, factor) in (0u64..).zip(factors) {
            let own = index.checked_sub(1).filter(|_| is_list).map(|item| (length, item));
            self.add_slots(net, factor, &[lists, own.as_slice()].concat());
        }
    }

    fn add_conjuncts(&mut self, condition: &'a Condition) {
        match &condition.guard {
            Guard::And(parts) => parts.iter().for_each(|part| self.add_conjuncts(part)),
            _ => self.conjuncts.push(condition),
        }
    }

    pub(super) fn slots_of(&self, variable: VariableId) -> Range<usize> {
        let index = self.variables.binary_search_by_key(&variable, |(id, _)| *id);
        index.map_or(0..0, |index| self.variables[index].1.clone())
    }
}

fn switches(transition: &Transition) -> Vec<VariableId> {
    let mut found = Vec::new();
    for arc in transition.arcs.iter().filter(|arc| arc.kind.consumes()) {
        Term::Multiset(&arc.tokens).walk(&mut |term| {
            let switch = match term {
                Term::Multiset(Multiset::Scale(factor, _)) => Term::Number(factor),
                Term::Multiset(Multiset::If(choice)) => Term::from(&choice.condition),
                Term::Color(net::Color::If(choice)) => Term::from(&choice.condition),
                _ => return,
            };
            switch.visit_variables(&mut |variable| found.push(variable));
        });
    }
    found
}
