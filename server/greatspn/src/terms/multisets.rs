//! Terms that denote tokens.
//!
//! GreatSPN subtracts weights as integers, and the net stops at zero. The two agree unless a
//! weight is negative, which the reader therefore rules out.

use net::{
    Binder, Choice, Color, Comparison, Condition, Guard, Multiset, Number, Role, Site, Sort,
    SortId, SortKind, Span, Term, Variable, VariableId,
};
use xml::quoted;

use super::colors::Colored;
use super::constants::Constant;
use super::sets::Set;
use crate::classes::Domain;
use crate::expression::{Expr, Kind, Summand, Tokens};
use crate::reader::{Reader, Result};

/// The terms of a sum, by their signs.
#[derive(Clone, Default)]
pub struct Signed {
    added: Vec<Multiset>,
    subtracted: Vec<Multiset>,
}

impl<'t> Reader<'t> {
    pub fn multiset(
        &mut self,
        summands: &[Summand],
        domain: &Domain,
        span: Span,
    ) -> Result<Multiset> {
        let Signed { added, subtracted } = self.signed(summands, domain)?;
        if subtracted.is_empty() {
            return Ok(Multiset::sum(added));
        }
        if !plainly_covers(&added, &subtracted) {
            let (whole, part) = (Multiset::sum(added.clone()), Multiset::sum(subtracted.clone()));
            let guard = Guard::Contains { sort: domain.sort, whole, part };
            self.spend(Term::Guard(&guard), span)?;
            self.needs.natural.push(Condition { guard, span });
        }
        Ok(Multiset::Difference([vec![Multiset::sum(added)], subtracted].concat()))
    }

    pub fn signed(&mut self, summands: &[Summand], domain: &Domain) -> Result<Signed> {
        let mut total = Signed::default();
        for summand in summands {
            let Signed { mut added, mut subtracted } = self.summand(summand, domain)?;
            if summand.is_subtracted {
                std::mem::swap(&mut added, &mut subtracted);
            }
            total.added.append(&mut added);
            total.subtracted.append(&mut subtracted);
        }
        Ok(total)
    }

    fn summand(&mut self, summand: &Summand, domain: &Domain) -> Result<Signed> {
        let span = summand.span;
        let (count, guard, elements, filter) = match &summand.tokens {
            Tokens::Tuple { count, guard, elements, filter } => (count, guard, elements, filter),
            Tokens::Bare(expression) => return self.bare(expression, domain),
        };
        let read = |reader: &mut Self| {
            let count = count.as_ref().map(|count| reader.count(count)).transpose()?;
            let tokens = reader.tuple(elements, filter.as_ref(), domain, span)?;
            Ok(Multiset::scaled(count.unwrap_or(Number::Literal(1)), tokens))
        };
        let tokens = match guard {
            Some(guard) => {
                let condition = self.condition(guard)?;
                let then = self.only_where(&condition, read)?;
                only_if(condition, then)
            }
            None => read(self)?,
        };
        Ok(Signed { added: vec![tokens], subtracted: Vec::new() })
    }

    fn bare(&mut self, expression: &Expr, domain: &Domain) -> Result<Signed> {
        let span = expression.span;
        let expected = format!("tokens of {}, such as `<x>`", quoted(&self.net[domain.sort].name));
        let found = match &expression.kind {
            Kind::Integer(0) => return Ok(Signed::default()),
            Kind::Name(name) => match self.constant(name, span, &expected)? {
                Constant::Tokens(tokens, classes) if classes == domain.classes => {
                    let mut terms = tokens.added.iter().chain(&tokens.subtracted);
                    terms.try_for_each(|term| self.spend(Term::Multiset(term), span))?;
                    return Ok(tokens);
                }
                Constant::Tokens(..) => "those of another domain",
                _ => "a number",
            },
            _ => "a term without a tuple",
        };
        Err(self.mismatch(span, &expected, found))
    }

    /// A weight, which must never be negative.
    pub fn count(&mut self, expression: &Expr) -> Result<Number> {
        let count = self.number(expression)?;
        if !self.is_at_least(&count, 0) {
            self.spend(Term::Number(&count), expression.span)?;
            let guard =
                Guard::Numbers(Comparison::GreaterOrEqual, count.clone(), Number::Literal(0));
            self.needs.natural.push(Condition { guard, span: expression.span });
        }
        Ok(count)
    }

    fn tuple(
        &mut self,
        elements: &[Expr],
        filter: Option<&Expr>,
        domain: &Domain,
        span: Span,
    ) -> Result<Multiset> {
        if elements.len() != domain.classes.len() {
            let expected = format!(
                "a tuple of {} for {}",
                domain.classes.len(),
                quoted(&self.net[domain.sort].name)
            );
            return Err(self.mismatch(span, &expected, &format!("one of {}", elements.len())));
        }
        let sets =
            elements.iter().zip(&domain.classes).map(|(it, &class)| self.set(it, Some(class)));
        let sets: Vec<(Set, SortId)> = sets.collect::<Result<_>>()?;
        match filter {
            Some(filter) => self.filtered_tuple(&sets, filter),
            None => Ok(Multiset::product(
                sets.iter().map(|(set, class)| set.tokens(*class, span)).collect(),
            )),
        }
    }

    /// Each element that is a set gets a bound variable, which `@` stands for.
    fn filtered_tuple(&mut self, sets: &[(Set, SortId)], filter: &Expr) -> Result<Multiset> {
        let (span, mut variables, mut parts, mut colors) = (filter.span, vec![], vec![], vec![]);
        for &(ref set, class) in sets {
            let color = if let Set::One(color) = set {
                color.clone()
            } else {
                variables.push(self.bound_variable(class, &variables));
                let color = Color::Variable(variables[variables.len() - 1]);
                parts.push(set.contains(&color, span));
                color
            };
            colors.push(Colored { class, color });
        }
        let tokens =
            Multiset::product(colors.iter().map(|it| Multiset::One(it.color.clone())).collect());
        let marks = (self.needs.defined.len(), self.needs.natural.len());
        let outer = std::mem::replace(&mut self.filtered, colors);
        let passes = self.condition(filter);
        self.filtered = outer;
        parts.push(passes?);
        if variables.is_empty() {
            return Ok(only_if(Condition::all(parts, span), tokens));
        }
        if marks != (self.needs.defined.len(), self.needs.natural.len()) {
            self.needs.defined.truncate(marks.0);
            self.needs.natural.truncate(marks.1);
            let message = "this filter may have no value for some colors of its set; \
                compare a stepped color directly, as in `@[0]++ == x`";
            return Err(self.unsupported(span, message));
        }
        let binder = Binder { variables, filter: Some(Condition::all(parts, span)) };
        Ok(Multiset::For(Box::new(binder), Box::new(tokens)))
    }

    /// `others` are the variables before it in its binder.
    fn bound_variable(&mut self, sort: SortId, others: &[VariableId]) -> VariableId {
        let mut name = self.net[sort].name.to_lowercase();
        if let repeats @ 1.. = others.iter().filter(|&&it| self.net[it].sort == sort).count() {
            name += &(repeats + 1).to_string();
        }
        while self.names.contains_key(name.as_str()) {
            name.push('_');
        }
        self.net.add_variable(Variable { name, sort, site: Site::default(), role: Role::Bound })
    }

    /// `Card[...]`, whose domain is that of its first term.
    pub fn cardinality(&mut self, summands: &[Summand], span: Span) -> Result<Number> {
        let marks = (self.needs.defined.len(), self.needs.natural.len());
        let classes = match summands.first().map(|first| &first.tokens) {
            Some(Tokens::Bare(place @ Expr { kind: Kind::Marking(_), .. }))
                if summands.len() == 1 =>
            {
                return self.number(place);
            }
            Some(Tokens::Tuple { elements, .. }) if elements.len() <= net::limits::COMPONENTS => {
                elements.iter().map(|it| Ok(self.set(it, None)?.1)).collect::<Result<_>>()?
            }
            Some(Tokens::Bare(Expr { kind: Kind::Name(name), span, .. })) => {
                match self.constant(name, *span, "a multiset")? {
                    Constant::Tokens(_, classes) => classes,
                    _ => return Err(self.mismatch(*span, "a multiset", "a number")),
                }
            }
            _ => return Err(self.mismatch(span, "a multiset", "another kind of term")),
        };
        self.needs.defined.truncate(marks.0);
        self.needs.natural.truncate(marks.1);
        let domain = self.domain_of(classes);
        let of = Box::new(self.multiset(summands, &domain, span)?);
        Ok(Number::Cardinality { sort: domain.sort, of })
    }

    fn domain_of(&mut self, classes: Vec<SortId>) -> Domain {
        if let Some(known) = self.classes.domains.iter().find(|it| it.classes == classes) {
            return known.clone();
        }
        let name =
            classes.iter().map(|&class| &*self.net[class].name).collect::<Vec<_>>().join(" * ");
        let kind = SortKind::Product(classes.clone());
        let domain =
            Domain { sort: self.net.add_sort(Sort { name, kind, site: Site::default() }), classes };
        self.classes.domains.push(domain.clone());
        domain
    }
}

fn only_if(condition: Condition, then: Multiset) -> Multiset {
    Multiset::If(Box::new(Choice { condition, then, otherwise: Multiset::EMPTY }))
}

/// Whether every color is added at least as often as any one can be subtracted: `<All> - <x>`.
fn plainly_covers(added: &[Multiset], subtracted: &[Multiset]) -> bool {
    fn split(tokens: &Multiset) -> Option<(i64, &Multiset)> {
        match tokens {
            Multiset::Scale(Number::Literal(count @ 0..), set) => Some((*count, set)),
            Multiset::Scale(..) | Multiset::If(_) => None,
            set => Some((1, set)),
        }
    }
    fn is_whole(set: &Multiset) -> bool {
        match set {
            Multiset::Product(factors) => factors.iter().all(is_whole),
            set => matches!(set, Multiset::All(_)),
        }
    }
    let whole = added.iter().filter_map(split).filter(|(_, set)| is_whole(set));
    let least = whole.map(|(count, _)| count).fold(0, i64::saturating_add);
    subtracted
        .iter()
        .try_fold(least, |left, term| Some(left - split(term)?.0).filter(|it| *it >= 0))
        .is_some()
}
