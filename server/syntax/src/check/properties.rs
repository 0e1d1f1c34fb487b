//! Properties: guards in which a place's name is its marking, and the formulas around them.

use net::{
    Binder, Formula, Guard, Item, PlaceId, Property, Quantifier, Question, Statement, TransitionId,
};

use super::bounds::Bounds;
use super::expr::{Comprehension, Expr, Form, Shape};
use super::scope::{Declaration, Name, Namespace};
use super::{Checked, Checker, Failed, collect_all};
use crate::tree::Element;
use crate::{DefinitionKind, Kind};

impl<'a> Checker<'a> {
    pub(super) fn define_property(&mut self, declaration: &Declaration<'a>) {
        self.enter(declaration.node, None);
        self.context.in_property = true;
        let Some(expr) = self.resolve_in(declaration.node) else { return };
        let formula = self.strict_formula(&expr);
        let index = declaration.definitions.clone().next().filter(|_| !declaration.is_duplicate);
        let (Ok(formula), Some(index)) = (self.whole(formula), index) else { return };
        let definition = &self.scope.definitions[index];
        self.net.properties.push(Property {
            name: definition.name.clone(),
            description: Some(
                self.text[expr.span.range()].split_whitespace().collect::<Vec<_>>().join(" "),
            ),
            question: Question::Holds(formula),
            site: definition.site,
        });
    }

    fn strict_formula(&mut self, expr: &Expr<'a>) -> Checked<Formula> {
        match self.formula(expr)? {
            atom @ Formula::Atom(Statement::Guard(_)) => Ok(atom),
            formula => self.strictly(&formula, true, expr.span),
        }
    }

    fn formula(&mut self, expr: &Expr<'a>) -> Checked<Formula> {
        let mut formulas = |parts: &[Expr<'a>]| {
            let outer = self.context.is_short_circuited;
            let formulas = collect_all(parts.iter().map(|part| {
                let formula = self.formula(part);
                self.context.is_short_circuited = true;
                formula
            }));
            self.context.is_short_circuited = outer;
            formulas
        };
        Ok(match &expr.form {
            _ if !expr.is_temporal => self.atom(expr)?,
            Form::And(parts) => Formula::And(formulas(parts)?),
            Form::Or(parts) => Formula::Or(formulas(parts)?),
            Form::Implies(sides) => {
                let premise = self.formula(&sides[0]);
                let conclusion = self.lazily(|checker| checker.formula(&sides[1]));
                Formula::Or(vec![premise?.negated(), conclusion?])
            }
            Form::If(parts) if parts.len() == 3 => {
                self.spend(parts[0].size, expr.span)?;
                let (holds, fails) = (self.formula(&parts[0])?, self.formula(&parts[0])?.negated());
                let [then, otherwise] = self.lazily(|it| [1, 2].map(|at| it.formula(&parts[at])));
                Formula::Or(vec![
                    Formula::And(vec![holds, then?]),
                    Formula::And(vec![fails, otherwise?]),
                ])
            }
            Form::Not(inner) => self.formula(inner)?.negated(),
            Form::Deadlock => Formula::Deadlock,
            Form::Enabled(transitions) => Formula::Enabled(transitions.clone()),
            Form::Temporal(Kind::AlwaysKw, inner) => self.strict_formula(inner)?.always(),
            Form::Temporal(Kind::ReachableKw, inner) => self.strict_formula(inner)?.reachable(),
            Form::Temporal(_, inner) => self.strict_formula(inner)?.eventually(),
            Form::Quantified(quantifier, bound) => self.quantified(*quantifier, bound)?,
            _ => self.atom(expr)?,
        })
    }

    fn atom(&mut self, expr: &Expr<'a>) -> Checked<Formula> {
        let condition = self.condition(expr)?;
        Ok(match condition.guard {
            Guard::Constant(value) => Formula::Constant(value),
            _ => Formula::Atom(Statement::Guard(condition)),
        })
    }

    /// A filter that reads the marking moves into the body.
    fn quantified(
        &mut self,
        quantifier: Quantifier,
        bound: &Comprehension<'a>,
    ) -> Checked<Formula> {
        let (variables, (filter, body)) = self.binding(bound, |checker| {
            let body = checker.formula(&bound.body);
            let Some(filter) = &bound.filter else { return Ok((None, body?)) };
            if !filter.is_temporal && !filter.any(&|form| matches!(form, Form::Marking(_))) {
                return Ok((Some(checker.condition(filter)?), body?));
            }
            let filter = checker.formula(filter)?;
            Ok((
                None,
                match quantifier {
                    Quantifier::All => Formula::Or(vec![filter.negated(), body?]),
                    Quantifier::Any => Formula::And(vec![filter, body?]),
                },
            ))
        })?;
        Ok(Formula::Atom(Statement::Quantified(
            quantifier,
            Binder { variables, filter },
            Box::new(body),
        )))
    }

    pub(super) fn transition_named(&mut self, node: Element<'a>) -> Checked<TransitionId> {
        if node.kind != Kind::Reference {
            return Err(self.mismatch(node.span, "expected the name of a transition"));
        }
        let name = self.name(node);
        let Some(index) = self.scope.get(Namespace::Nodes, &name.text) else {
            return Err(self.unknown_transition(&name));
        };
        self.scope.record(name.span, index);
        match (self.scope.definitions[index].item, self.scope.definitions[index].kind) {
            (Some(Item::Transition(transition)), _) => Ok(transition),
            (_, DefinitionKind::Place) => {
                let message = format!("`{}` is a place, not a transition", self.excerpt(name.span));
                Err(self.mismatch(name.span, message))
            }
            _ => Err(Failed),
        }
    }

    /// The definition of the place that a name may mean here.
    pub(super) fn place_named(&self, name: &str) -> Option<usize> {
        let index = self.scope.get(Namespace::Nodes, name).filter(|_| self.context.in_property)?;
        (self.scope.definitions[index].kind == DefinitionKind::Place).then_some(index)
    }

    /// The definition of a constant or a color that has the name of a place. Variables have no
    /// value in a property, so they are no rivals.
    pub(super) fn rival(&self, name: &str) -> Option<usize> {
        let index = self.scope.get(Namespace::Values, name)?;
        (self.scope.definitions[index].kind != DefinitionKind::Variable).then_some(index)
    }

    fn readable_place(&self, index: usize) -> Checked<PlaceId> {
        match self.scope.definitions[index].item {
            Some(Item::Place(place)) => self.place_sorts[place.index()].map(|_| place),
            _ => Err(Failed),
        }
    }

    pub(super) fn marking(&mut self, name: &Name<'a>, index: usize) -> Checked<Form<'a>> {
        self.scope.record(name.span, index);
        self.readable_place(index).map(Form::Marking)
    }

    /// An expression in which a name that is both a place and a value is the place.
    pub(super) fn resolve_tokens(&mut self, node: Element<'a>, depth: usize) -> Expr<'a> {
        self.context.prefers_places = true;
        let expr = self.resolve(node, depth);
        self.context.prefers_places = false;
        expr
    }

    /// The name that an expression starts with, if it is both a place and a value.
    fn contested(&self, node: Element<'a>) -> Option<Name<'a>> {
        match node.kind {
            _ if !self.context.in_property => None,
            Kind::Parens | Kind::Sum => self.contested(node.expressions().next()?),
            Kind::Reference => Some(self.name(node))
                .filter(|it| self.place_named(&it.text).and(self.rival(&it.text)).is_some()),
            _ => None,
        }
    }

    /// Two sides that are compared. Each tells whether a name on the other is a place or a value.
    pub(super) fn sides(
        &mut self,
        left: Element<'a>,
        right: Element<'a>,
        depth: usize,
    ) -> [Expr<'a>; 2] {
        if self.contested(left).is_some() && self.contested(right).is_none() {
            let right = self.resolve(right, depth);
            return [self.beside(left, &right, depth), right];
        }
        let left = match self.contested(left) {
            Some(_) => self.resolve_tokens(left, depth),
            None => self.resolve(left, depth),
        };
        let right = self.beside(right, &left, depth);
        [left, right]
    }

    fn beside(&mut self, node: Element<'a>, other: &Expr<'a>, depth: usize) -> Expr<'a> {
        let Some(name) = self.contested(node) else { return self.resolve(node, depth) };
        let Some(sort) = self.sort_of(other) else { return self.resolve_tokens(node, depth) };
        let place = self.place_named(&name.text).and_then(|it| self.readable_place(it).ok());
        let fits_place = other.shape == Shape::Multiset
            && place.is_some_and(|place| self.same_base(self.net[place].sort, sort));
        let fits_value = match self.rival(&name.text).map(|it| self.scope.definitions[it].kind) {
            Some(DefinitionKind::Const) => {
                sort == net::SortId::DOT || Bounds::of(&self.net, sort).is_some()
            }
            _ => self.scope.member(sort, &name.text).is_some(),
        };
        if fits_value && !fits_place {
            self.resolve(node, depth)
        } else {
            self.resolve_tokens(node, depth)
        }
    }
}
