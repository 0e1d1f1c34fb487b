//! From the tree to [`Expr`]: looks names up, records their uses and folds constants.

use net::{Arithmetic, Comparison, Item, SortId, Span, limits};

use super::expr::{Chain, Expr, Form};
use super::scope::{Name, Namespace};
use super::{Checked, Checker, Failed};
use crate::tree::Element;
use crate::{DefinitionKind, Kind, codes};

impl<'a> Checker<'a> {
    /// The expression that is a child of `parent`.
    pub(super) fn resolve_in(&mut self, parent: Element<'a>) -> Option<Expr<'a>> {
        parent.expressions().next().map(|node| self.resolve(node, 0))
    }

    pub(super) fn resolve(&mut self, mut node: Element<'a>, depth: usize) -> Expr<'a> {
        let span = node.span;
        while node.kind == Kind::Parens
            && let Some(inner) = node.expressions().next()
        {
            node = inner;
        }
        self.term_nodes += 1;
        let form = if depth > limits::TERM_DEPTH {
            Err(self.too_deep(span))
        } else if self.term_nodes > limits::TERM_NODES {
            let message =
                format!("the net has more than the limit of {} terms", limits::TERM_NODES);
            Err(self.past_limit(span, message))
        } else {
            self.form(node, depth + 1)
        };
        let expr = Expr::new(form.unwrap_or(Form::Failed), span);
        if expr.depth > limits::TERM_DEPTH {
            self.too_deep(span);
            return Expr::new(Form::Failed, span);
        }
        expr
    }

    fn too_deep(&mut self, span: Span) -> Failed {
        self.past_limit(span, crate::too_deep(span).message)
    }

    /// Says it once, since every term near this one is likely past the limit too.
    fn past_limit(&mut self, span: Span, message: String) -> Failed {
        if self.problems.last().is_some_and(|last| last.message == message) {
            return Failed;
        }
        self.error(codes::LIMIT, span, message)
    }

    fn operands(&mut self, node: Element<'a>, depth: usize) -> Vec<Expr<'a>> {
        node.expressions().map(|child| self.resolve(child, depth)).collect()
    }

    fn fixed<const N: usize>(
        &mut self,
        node: Element<'a>,
        depth: usize,
    ) -> Checked<Box<[Expr<'a>; N]>> {
        self.operands(node, depth).try_into().map_err(|_| Failed)
    }

    fn form(&mut self, node: Element<'a>, depth: usize) -> Checked<Form<'a>> {
        Ok(match node.kind {
            Kind::Literal => match &self.text[node.span.range()] {
                "false" => Form::Color(SortId::BOOL, 0),
                "true" => Form::Color(SortId::BOOL, 1),
                _ => self.literal(node.span, "")?,
            },
            Kind::Reference => self.reference(self.name(node))?,
            Kind::Member => self.member(node)?,
            Kind::Call => self.call(node, depth)?,
            Kind::Tuple => Form::Tuple(self.operands(node, depth)),
            Kind::And => Form::And(self.operands(node, depth)),
            Kind::Or => Form::Or(self.operands(node, depth)),
            Kind::Not => Form::Not(Box::new(self.resolve_first(node, depth)?)),
            Kind::Negation => self.negation(node, depth)?,
            Kind::Counted => Form::Counted(self.fixed(node, depth)?),
            Kind::Range => Form::Range(self.fixed(node, depth)?),
            Kind::Sum => self.chain(node, depth, Arithmetic::Add, Form::Sum)?,
            Kind::Product => self.chain(node, depth, Arithmetic::Multiply, Form::Product)?,
            Kind::Comparison => {
                let sides = self.fixed(node, depth)?;
                match node.children().find_map(|child| comparison(child.kind)) {
                    Some(comparison) => Form::Comparison(comparison, sides),
                    None => Form::In(sides),
                }
            }
            _ => return Err(Failed),
        })
    }

    fn resolve_first(&mut self, node: Element<'a>, depth: usize) -> Checked<Expr<'a>> {
        Ok(self.resolve(node.expressions().next().ok_or(Failed)?, depth))
    }

    fn literal(&mut self, span: Span, sign: &str) -> Checked<Form<'a>> {
        let digits = &self.text[span.range()];
        let value = match (sign, digits.contains('_')) {
            ("", false) => digits.parse(),
            _ => format!("{sign}{}", digits.replace('_', "")).parse(),
        };
        let message = "this number does not fit in a signed 64-bit integer";
        value.map(Form::Integer).map_err(|_| self.error(codes::LIMIT, span, message))
    }

    fn negation(&mut self, node: Element<'a>, depth: usize) -> Checked<Form<'a>> {
        // The least integer has no positive counterpart.
        if let Some(number) = node.child(Kind::Literal).and_then(|it| it.child(Kind::Number)) {
            return self.literal(number.span, "-");
        }
        let inner = self.resolve_first(node, depth)?;
        Ok(match inner.form {
            Form::Integer(value) => {
                Form::Integer(self.apply(Arithmetic::Subtract, 0, value, node.span)?)
            }
            _ => Form::Negation(Box::new(inner)),
        })
    }

    fn chain(
        &mut self,
        node: Element<'a>,
        depth: usize,
        mut operator: Arithmetic,
        wrap: fn(Chain<'a>) -> Form<'a>,
    ) -> Checked<Form<'a>> {
        let mut chain: Chain<'a> = Vec::new();
        for child in node.children() {
            if child.kind.is_expression() {
                chain.push((operator, self.resolve(child, depth)));
            } else if let Some(next) = arithmetic(child.kind) {
                operator = next;
            }
        }
        if !chain.iter().all(|it| matches!(it.1.form, Form::Integer(_))) {
            return Ok(wrap(chain));
        }
        let mut total = i64::from(node.kind == Kind::Product);
        for (operator, operand) in chain {
            if let Form::Integer(value) = operand.form {
                total = self.apply(operator, total, value, node.span)?;
            }
        }
        Ok(Form::Integer(total))
    }

    fn reference(&mut self, name: Name<'a>) -> Checked<Form<'a>> {
        let set = || self.scope.get(Namespace::Sets, &name.text);
        let Some(index) = self.scope.get(Namespace::Values, &name.text) else {
            return Ok(match (set(), &*name.text) {
                (Some(set), _) => {
                    self.scope.record(name.span, set);
                    Form::Set(name, set)
                }
                (None, "dot") => Form::Color(SortId::DOT, 0),
                (None, "empty") => Form::Empty,
                (None, _) => Form::Undeclared(name),
            });
        };
        let kind = self.scope.definitions[index].kind;
        if kind == DefinitionKind::Constant
            && (self.scope.shared.contains(&index) || name.text == "dot" || set().is_some())
        {
            return Ok(Form::Overloaded(name));
        }
        self.scope.record(name.span, index);
        if kind == DefinitionKind::Variable && !self.context.has_variables {
            let message = format!(
                "`{}` is a variable, which has a value only inside a transition",
                self.excerpt(name.span)
            );
            return Err(self.mismatch(name.span, message));
        }
        let definition = &self.scope.definitions[index];
        match (definition.value, definition.item) {
            (Some(value), _) => Ok(Form::Integer(value)),
            (_, Some(Item::Variable(variable))) => Ok(Form::Variable(variable)),
            (_, Some(Item::Constant(sort, ordinal))) if !self.scope.incomplete.contains(&sort) => {
                Ok(Form::Color(sort, ordinal.into()))
            }
            _ => Err(Failed),
        }
    }

    fn member(&mut self, node: Element<'a>) -> Checked<Form<'a>> {
        let mut names = node.children().filter(|child| child.kind != Kind::Dot);
        let owner = self.name(names.next().ok_or(Failed)?);
        let set = self.set(&owner)?;
        let token = names.next().ok_or(Failed)?;
        let name = self.name(token);
        let is_all = token.kind == Kind::Identifier && name.text == "all";
        match set {
            Item::Sort(sort) if is_all => return Ok(Form::All(sort)),
            Item::Subset(subset) if is_all => return Ok(Form::Subset(subset)),
            _ => {}
        }
        if let Item::Sort(sort) = set
            && let Some((ordinal, index)) = self.scope.member(sort, &name.text)
        {
            self.scope.record(name.span, index);
            return Ok(Form::Color(sort, ordinal));
        }
        Err(self.unknown_member(&owner, set, &name))
    }

    fn call(&mut self, node: Element<'a>, depth: usize) -> Checked<Form<'a>> {
        let name = self.name(node.children().next().ok_or(Failed)?);
        let list = node.child(Kind::Arguments).ok_or(Failed)?;
        let mut arguments = self.operands(list, depth).into_iter();
        let arguments = (arguments.next(), arguments.next(), arguments.next());
        let usage = match (&*name.text, arguments) {
            ("count", (Some(tokens), color, None)) => {
                return Ok(Form::Count(Box::new(tokens), color.map(Box::new)));
            }
            ("contains", (Some(whole), Some(part), None)) => {
                return Ok(Form::Contains(Box::new([whole, part])));
            }
            ("count", _) => "a multiset, and optionally a color",
            ("contains", _) => "two multisets",
            (_, (Some(color), None, _)) => {
                return Ok(Form::Conversion(self.sort(&name)?, Box::new(color)));
            }
            _ => self.sort(&name).map(|_| "one color")?,
        };
        Err(self.mismatch(list.span, format!("`{}` takes {usage}", self.excerpt(name.span))))
    }
}

fn arithmetic(kind: Kind) -> Option<Arithmetic> {
    Some(match kind {
        Kind::Plus => Arithmetic::Add,
        Kind::Minus => Arithmetic::Subtract,
        Kind::Star => Arithmetic::Multiply,
        Kind::Slash => Arithmetic::Divide,
        Kind::Percent => Arithmetic::Remainder,
        _ => return None,
    })
}

fn comparison(kind: Kind) -> Option<Comparison> {
    Some(match kind {
        Kind::Equal => Comparison::Equal,
        Kind::NotEqual => Comparison::NotEqual,
        Kind::Less => Comparison::Less,
        Kind::LessOrEqual => Comparison::LessOrEqual,
        Kind::Greater => Comparison::Greater,
        Kind::GreaterOrEqual => Comparison::GreaterOrEqual,
        _ => return None,
    })
}
