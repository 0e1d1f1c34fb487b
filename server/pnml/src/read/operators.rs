//! What a `<useroperator>` can name. Named operators are expanded where they are used.

use std::collections::hash_map::Entry;

use net::{Code, SortId, Span};
use rustc_hash::FxHashMap;
use xml::{Attribute, Reported, quoted, quoted_tag};

use super::declarations::name_and_site;
use super::reader::{Reader, Result};
use crate::limits;
use crate::tags::{Node, Tag};

/// A term, with the call whose arguments its parameters stand for.
#[derive(Clone, Copy)]
pub struct Term<'t> {
    pub node: Node<'t>,
    call: Option<u32>,
}

impl<'t> Term<'t> {
    pub fn new(node: Node<'t>) -> Term<'t> {
        Term { node, call: None }
    }

    pub fn tag(self) -> Tag {
        self.node.tag()
    }

    pub fn operands(self) -> impl Iterator<Item = Term<'t>> + Clone {
        self.node.children().map(move |node| Term { node, call: self.call })
    }
}

#[derive(Clone, Copy)]
struct Call<'t> {
    operator: Node<'t>,
    term: Term<'t>,
    /// How many calls it is inside, and the span of the outermost.
    depth: usize,
    outermost: Span,
}

#[derive(Clone, Copy)]
pub enum Operator<'t> {
    Constant(SortId, u32),
    /// An element of a partition, by its ordinal.
    Part(Node<'t>, u32),
    Named(Node<'t>),
    Unreadable,
}

#[derive(Default)]
pub struct Operators<'t> {
    /// The first constant of each id. Kept apart, and small, because there can be very many.
    constants: FxHashMap<&'t str, (SortId, u32)>,
    /// The later constants of an id that several enumerations use.
    homonyms: FxHashMap<&'t str, FxHashMap<SortId, u32>>,
    others: FxHashMap<&'t str, (Operator<'t>, Span)>,
    /// By an operator's index: its amount, if all it does is shift its one parameter.
    shifts: FxHashMap<u32, Option<i64>>,
    calls: Vec<Call<'t>>,
}

impl<'t> Operators<'t> {
    pub fn reserve(&mut self, constants: usize) {
        self.constants.reserve(constants);
    }

    pub fn any_named(&self) -> bool {
        !self.others.is_empty()
    }

    pub fn announce_unreadable(&mut self, id: &'t str) {
        self.others.entry(id).or_insert((Operator::Unreadable, Span::default()));
    }

    pub fn is_ambiguous(&self, id: &str) -> bool {
        self.homonyms.contains_key(id)
    }

    /// Among constants of the same id, that of `sort` wins.
    pub fn get(&self, id: &str, sort: Option<SortId>) -> Option<Operator<'t>> {
        let Some(&(first_sort, ordinal)) = self.constants.get(id) else {
            return self.others.get(id).map(|&(operator, _)| operator);
        };
        let homonym = |sort| Some(Operator::Constant(sort, *self.homonyms.get(id)?.get(&sort)?));
        sort.and_then(homonym).or(Some(Operator::Constant(first_sort, ordinal)))
    }

    pub fn named_by(&self, node: Node<'_>) -> Option<Operator<'t>> {
        if node.tag() != Tag::UserOperator || self.others.is_empty() {
            return None;
        }
        self.others.get(node.attribute("declaration")?.value).map(|&(operator, _)| operator)
    }

    pub fn ids(&self) -> impl Iterator<Item = &'t str> {
        self.constants.keys().chain(self.others.keys()).copied()
    }

    /// Where a term is to be reported: inside an operator, at its use.
    pub fn span(&self, term: Term<'_>) -> Span {
        term.call.map_or(term.node.span(), |call| self.calls[call as usize].outermost)
    }
}

fn parameters(operator: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    operator.child(Tag::Parameters).into_iter().flat_map(Node::children)
}

fn is_use_of(node: Node<'_>, parameter: Node<'_>) -> bool {
    let used = node.attribute("refvariable").map(|id| id.value);
    node.tag() == Tag::Variable && used == parameter.attribute("id").map(|id| id.value)
}

impl<'t> Reader<'t> {
    /// `earlier` are the constants before it in its enumeration.
    pub fn announce_constant(
        &mut self,
        id: Attribute<'t>,
        sort: SortId,
        earlier: &[(String, Span)],
    ) {
        let (operators, ordinal) = (&mut self.operators, earlier.len() as u32);
        if let Some(&(_, first)) = operators.others.get(id.value) {
            self.duplicate(id, first);
            return;
        }
        let first = match operators.constants.entry(id.value) {
            Entry::Vacant(entry) => entry.insert((sort, ordinal)).1,
            Entry::Occupied(entry) if entry.get().0 == sort => entry.get().1,
            Entry::Occupied(_) => {
                *operators.homonyms.entry(id.value).or_default().entry(sort).or_insert(ordinal)
            }
        };
        if first != ordinal {
            self.duplicate(id, earlier[first as usize].1);
        }
    }

    pub fn announce_parts(&mut self, partition: Node<'t>) {
        let parts = partition.children().filter(|child| child.tag() == Tag::Part);
        for (part, ordinal) in parts.zip(0..) {
            self.announce(part, Operator::Part(partition, ordinal));
        }
    }

    pub fn announce_operator(&mut self, node: Node<'t>) {
        let operator = self.operator_form(node).map(|()| Operator::Named(node));
        self.announce(node, operator.unwrap_or(Operator::Unreadable));
    }

    fn operator_form(&mut self, node: Node<'t>) -> Result<()> {
        self.check_labels(node, &[Tag::Parameters, Tag::Definition], "in an operator")?;
        if let Some(extra) = parameters(node).nth(limits::PARAMETERS) {
            let message = format!("an operator has at most {} parameters", limits::PARAMETERS);
            return Err(self.error(Code::LimitExceeded, extra, message));
        }
        for parameter in parameters(node) {
            self.required(parameter, "id")?;
            self.only_child(parameter, "sort")?;
        }
        match node.child(Tag::Definition) {
            Some(definition) => self.only_child(definition, "term").map(drop),
            None => Err(self.error(Code::SyntaxError, node, "this operator lacks its `<def>`")),
        }
    }

    fn announce(&mut self, node: Node<'t>, operator: Operator<'t>) {
        let Ok(id) = self.required(node, "id") else { return };
        let first = self.operators.others.entry(id.value).or_insert((operator, id.span)).1;
        if first != id.span {
            self.duplicate(id, first);
        }
    }

    /// Its body is checked where it is used, once the sort of each term is known.
    pub fn check_operator(&mut self, operator: Node<'t>) {
        parameters(operator).for_each(|parameter| _ = self.parameter_sort(parameter));
    }

    /// `None` for an integer, which never has to be unfolded.
    fn parameter_sort(&mut self, parameter: Node<'t>) -> Result<Option<SortId>> {
        let sort = self.only_child(parameter, "sort")?;
        match sort.tag() {
            Tag::NumberSort => Ok(None),
            Tag::MultisetSort => self.sort_inside(sort).map(Some),
            _ => self.sort(sort).map(Some),
        }
    }

    /// Looks through named operators, their parameters, and tuples of one.
    pub fn resolve(&mut self, mut term: Term<'t>, expected: Option<SortId>) -> Result<Term<'t>> {
        loop {
            self.spend(term.node, 1)?;
            term = match (term.tag(), term.call) {
                (Tag::Tuple, _) => {
                    let mut operands = term.operands();
                    let (Some(only), None) = (operands.next(), operands.next()) else { break };
                    only
                }
                (Tag::Variable, Some(call)) => {
                    let call = self.operators.calls[call as usize];
                    let mut bound = parameters(call.operator).zip(call.term.operands());
                    let found = bound.find(|&(parameter, _)| is_use_of(term.node, parameter));
                    let Some((parameter, argument)) = found else { break };
                    if let Some(expected) = expected
                        && let Some(declared) = self.parameter_sort(parameter)?
                    {
                        self.expect_sort(term.node, expected, declared)?;
                    }
                    argument
                }
                _ => match self.operators.named_by(term.node) {
                    Some(Operator::Named(operator)) if self.shift_step(term.node).is_none() => {
                        self.expand(term, operator)?
                    }
                    Some(Operator::Unreadable) => return Err(Reported),
                    _ => break,
                },
            };
        }
        Ok(term)
    }

    fn expand(&mut self, term: Term<'t>, operator: Node<'t>) -> Result<Term<'t>> {
        self.expect_operands(term, parameters(operator).count())?;
        let calls = &self.operators.calls;
        let depth = term.call.map_or(0, |call| calls[call as usize].depth + 1);
        // Looking for a cycle only now and then keeps deep expansions cheap.
        if depth.is_power_of_two() || depth > net::limits::TERM_DEPTH {
            let outer = |&call: &u32| calls[call as usize].term.call;
            let mut callers = std::iter::successors(term.call, outer);
            if callers.any(|call| calls[call as usize].operator.index == operator.index) {
                let name = quoted(&name_and_site(operator).0);
                let message = format!("the operator {name} is defined in terms of itself");
                return Err(self.error(Code::RecursiveDefinition, term.node, message));
            }
            self.check_depth(term.node, depth)?;
        }
        let outermost = self.operators.span(term);
        let call = Some(self.operators.calls.len() as u32);
        self.operators.calls.push(Call { operator, term, depth, outermost });
        let body = operator.child(Tag::Definition).and_then(Node::first_child).ok_or(Reported)?;
        Ok(Term { node: body, call })
    }

    /// How far `node` shifts its operand, if that is all it does. Operators that double a shift
    /// are not expanded, so a shift by 10^18 takes sixty of them.
    pub fn shift_step(&mut self, node: Node<'t>) -> Option<i64> {
        let operator = match (node.tag(), self.operators.named_by(node)) {
            (Tag::Successor, _) => return Some(1),
            (Tag::Predecessor, _) => return Some(-1),
            (_, Some(Operator::Named(operator))) => operator,
            _ => return None,
        };
        match self.operators.shifts.entry(operator.index) {
            Entry::Occupied(known) => return *known.get(),
            Entry::Vacant(entry) => entry.insert(None),
        };
        let amount = self.nested(node, |reader| Ok(reader.shift_amount(operator))).ok()?;
        self.operators.shifts.insert(operator.index, amount);
        amount
    }

    fn shift_amount(&mut self, operator: Node<'t>) -> Option<i64> {
        let only_child =
            |node: Node<'t>| node.first_child().filter(|_| node.children().count() == 1);
        let parameter = only_child(operator.child(Tag::Parameters)?)?;
        let (mut node, mut amount) = (only_child(operator.child(Tag::Definition)?)?, None);
        while !is_use_of(node, parameter) {
            let operand = only_child(node)?;
            amount = Some(self.shift_step(node)?.checked_add(amount.unwrap_or(0))?);
            node = operand;
        }
        amount
    }

    pub fn expect_operands(&mut self, term: Term<'t>, expected: usize) -> Result<()> {
        let found = term.operands().count();
        if found == expected {
            return Ok(());
        }
        let (tag, plural) = (quoted_tag(term.node.name()), if expected == 1 { "" } else { "s" });
        let message = format!("this {tag} takes {expected} subterm{plural}, but has {found}");
        Err(self.error(Code::SyntaxError, term.node, message))
    }

    pub fn operands<const N: usize>(&mut self, term: Term<'t>) -> Result<[Term<'t>; N]> {
        self.expect_operands(term, N)?;
        let mut operands = term.operands();
        Ok(std::array::from_fn(|_| operands.next().unwrap_or(term)))
    }

    pub fn first_operand(&mut self, term: Term<'t>) -> Result<Term<'t>> {
        term.operands().next().ok_or_else(|| {
            let message = format!("this {} has no subterms", quoted_tag(term.node.name()));
            self.error(Code::SyntaxError, term.node, message)
        })
    }

    /// Reads the operands of an associative operator, however deeply it is nested in itself.
    pub fn flatten<T>(
        &mut self,
        term: Term<'t>,
        expected: Option<SortId>,
        mut read: impl FnMut(&mut Self, Term<'t>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let (mut items, mut stack) = (Vec::new(), vec![term.operands()]);
        while let Some(operands) = stack.last_mut() {
            let Some(operand) = operands.next() else {
                stack.pop();
                continue;
            };
            let operand = self.resolve(operand, expected)?;
            if operand.tag() == term.tag() {
                stack.push(operand.operands());
            } else {
                items.push(read(self, operand)?);
            }
        }
        Ok(items)
    }
}
