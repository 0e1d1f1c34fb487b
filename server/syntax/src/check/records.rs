//! Records and lists: how they are built, and how a field is read.

use net::{Code, Color, Edit, Fix, Problem, RecordField, SortId, SortKind, Span};

use super::expr::{Expr, Form, Joined, Shape, item_sort};
use super::locals::Blank;
use super::scope::Name;
use super::{Checked, Checker, Failed, collect_all};
use crate::tree::Element;
use crate::{Expected, Kind, quote, replacement};

impl<'a> Checker<'a> {
    fn fields(&self, sort: SortId) -> &[RecordField] {
        match &self.net[self.net.base(sort)].kind {
            SortKind::Record(fields) => fields,
            _ => &[],
        }
    }

    pub(super) fn is_record(&self, sort: SortId) -> bool {
        !self.fields(sort).is_empty()
    }

    pub(super) fn has_field(&self, sort: SortId, name: &str) -> bool {
        self.fields(sort).iter().any(|field| field.name == name)
    }

    fn field_named(&mut self, record: SortId, name: &Name<'a>) -> Checked<usize> {
        let fields = self.fields(record);
        if let Some(index) = fields.iter().position(|field| field.name == name.text) {
            self.scope.record(name.span, self.scope.declared_at(fields[index].span));
            return Ok(index);
        }
        let (sort, text) = (self.sort_name(record), self.excerpt(name.span));
        let mut problem =
            Problem::new(Code::UnknownName, name.span, format!("`{sort}` has no field `{text}`"));
        let names = || fields.iter().map(|field| field.name.as_str());
        match net::closest_name(&name.text, names()) {
            Some(closest) => {
                problem.message += &format!("; did you mean `{}`?", quote(closest));
                problem.fixes.push(replacement(name.span, quote(closest).into_owned()));
            }
            None => {
                let names = crate::shorten(&names().collect::<Vec<_>>().join(", "));
                problem.message += &format!("; it has: {names}");
            }
        }
        self.unresolved.push((name.span, Expected::Field(record)));
        Err(self.report(problem))
    }

    pub(super) fn field(&mut self, of: Expr<'a>, name: &Name<'a>) -> Checked<Form<'a>> {
        if of.shape == Shape::Unknown && self.report_undeclared(&of) {
            return Err(Failed);
        }
        let sort = self.sort_of(&of);
        let is_record = |sort: &SortId| self.is_record(*sort) && of.shape != Shape::Multiset;
        let Some(record) = sort.filter(is_record) else {
            let (text, found) = (self.excerpt(of.span), self.described(&of));
            let hint = match sort.map(|sort| &self.net[sort].kind) {
                _ if of.shape == Shape::Multiset => "; ask for its tokens with `count`",
                Some(SortKind::Product(_)) => "; take a tuple apart on an input arc: `(a, b)`",
                Some(SortKind::List { .. }) => "; use `len(q)`, `head(q)` or `tail(q)`",
                _ => "",
            };
            let message = format!("only a record has fields, and `{text}` is {found}{hint}");
            return Err(self.mismatch(name.span, message));
        };
        Ok(Form::Field { record, index: self.field_named(record, name)?, of: Box::new(of) })
    }

    pub(super) fn record(
        &mut self,
        sort: SortId,
        list: Element<'a>,
        unnamed: &[Expr<'a>],
        values: Vec<(Name<'a>, Expr<'a>)>,
    ) -> Checked<Form<'a>> {
        let mut slots: Vec<Option<(Span, Expr<'a>)>> =
            self.fields(sort).iter().map(|_| None).collect();
        let placed = collect_all(values.into_iter().map(|(name, value)| {
            let index = self.field_named(sort, &name)?;
            // The record may be half typed, and completion wants to know what comes next.
            if matches!(value.form, Form::Undeclared(_)) {
                self.unresolved.push((value.span, Expected::Color(self.fields(sort)[index].sort)));
            }
            let Some((first, _)) = slots[index].replace((name.span, value)) else { return Ok(()) };
            let message = format!("the field `{}` is given twice", self.excerpt(name.span));
            let related = vec![(first, "first given here".to_owned())];
            Err(self.report(Problem {
                related,
                ..Problem::new(Code::TypeMismatch, name.span, message)
            }))
        }));
        self.unresolved.extend(unnamed.iter().map(|it| (it.span, Expected::Field(sort))));
        placed?;
        let pairs = self.fields(sort).iter().zip(&slots);
        let missing: Vec<_> =
            pairs.filter(|(_, slot)| slot.is_none()).map(|(field, _)| quote(&field.name)).collect();
        let problem = match (unnamed, &missing[..]) {
            ([], []) => {
                return Ok(Form::Record(
                    sort,
                    slots.into_iter().flatten().map(|(_, color)| color).collect(),
                ));
            }
            ([], _) => {
                let names = crate::shorten(&missing.join("`, `"));
                let message = format!(
                    "this `{}` lacks `{names}`; a record has every field",
                    self.sort_name(sort)
                );
                let mut problem = Problem::new(Code::TypeMismatch, list.span, message);
                if let Some(last) = list
                    .children_of(Kind::FieldValue)
                    .last()
                    .filter(|_| self.context.blank == Blank::Variable)
                {
                    let text = missing.iter().map(|name| format!(", {name}: _")).collect();
                    let edits =
                        vec![Edit { span: Span { start: last.span.end, ..last.span }, text }];
                    problem
                        .fixes
                        .push(Fix { title: "Match the other fields with `_`".to_owned(), edits });
                }
                problem
            }
            _ => {
                let label = |(value, name): (&Expr<'a>, _)| match &value.form {
                    // `field = value`.
                    Form::Comparison(_, sides) if matches!(sides[0].form, Form::Undeclared(_)) => {
                        Edit {
                            span: Span { start: sides[0].span.end, end: sides[1].span.start },
                            text: ": ".to_owned(),
                        }
                    }
                    _ => Edit {
                        span: Span { end: value.span.start, ..value.span },
                        text: format!("{name}: "),
                    },
                };
                let edits = unnamed.iter().zip(&missing).map(label).collect();
                let fix = Fix { title: "Name the fields".to_owned(), edits };
                let fixes = Vec::from_iter((unnamed.len() == missing.len()).then_some(fix));
                let message =
                    format!("each field is given by name, as in `{}`", self.record_example(sort));
                Problem { fixes, ..Problem::new(Code::TypeMismatch, list.span, message) }
            }
        };
        Err(self.report(problem))
    }

    /// Such as `Account(holder: …)`.
    pub(super) fn record_example(&self, sort: SortId) -> String {
        let fields = self.fields(sort).iter().map(|field| format!("{}: …", quote(&field.name)));
        crate::shorten(&format!(
            "{}({})",
            self.sort_name(sort),
            fields.collect::<Vec<_>>().join(", ")
        ))
    }

    /// A field or an item. In a comparison, one outside its set is undefined rather than an error.
    pub(super) fn component(&mut self, expr: &Expr<'a>, sort: SortId) -> Checked<Color> {
        let blank = Some(self.context.blank).filter(|it| *it != Blank::ForAll).unwrap_or_default();
        self.with_blank(blank, |checker| match checker.context.outside {
            Some(_) => checker.lazily(|checker| checker.strict_color(expr, sort)),
            None => checker.color(expr, sort),
        })
    }

    /// A `Form::List` or a `Form::Join`.
    pub(super) fn list(&mut self, expr: &Expr<'a>, sort: SortId) -> Checked<Color> {
        let Some(item) = item_sort(&self.net, sort) else {
            return Err(self.unexpected(expr, Expected::Color(sort)));
        };
        let chain = match &expr.form {
            Form::List(items) => {
                let items = collect_all(items.iter().map(|it| self.component(it, item)))?;
                let (length, most) = (items.len(), self.net.capacity(sort));
                if length > most && self.context.outside.is_none() && !self.context.is_lazy {
                    let sort = self.sort_name(sort);
                    let message =
                        format!("this list has {length} items, but `{sort}` holds {most} at most");
                    return Err(self.error(Code::OutOfRange, expr.span, message));
                }
                return Ok(Color::List { sort, items });
            }
            Form::Join(chain) => chain,
            _ => return Err(Failed),
        };
        let lists = collect_all(chain.iter().enumerate().map(|(index, (joined, operand))| {
            let wanted = if *joined == Joined::Item { item } else { sort };
            self.misjoined(chain, index, sort)?;
            let color = self.component(operand, wanted)?;
            Ok(if *joined == Joined::Item {
                Color::List { sort, items: vec![color] }
            } else {
                color
            })
        }))?;
        let concat =
            |back, front| Color::Concat { sort, front: Box::new(front), back: Box::new(back) };
        lists.into_iter().rev().reduce(concat).ok_or(Failed)
    }

    /// Reports `1'm :: q`, `q ++ m` and `q :: m`.
    fn misjoined(
        &mut self,
        chain: &[(Joined, Expr<'a>)],
        index: usize,
        sort: SortId,
    ) -> Checked<()> {
        let ((joined, operand), item) = (&chain[index], item_sort(&self.net, sort).ok_or(Failed)?);
        let text = |expr: &Expr<'a>| &self.text[expr.span.range()];
        let whole = Span { end: chain[chain.len() - 1].1.span.end, ..chain[0].1.span };
        let found = self.sort_of(operand);
        let is = |sort| found.is_some_and(|found| self.fits(found, sort));
        let (span, message, fixed) = match (joined, &operand.form, chain) {
            (_, Form::Counted(pair), _) if index == 0 => {
                let list = &self.text[pair[1].span.start as usize..whole.end as usize];
                let fixed = format!("{}'({list})", text(&pair[0]));
                (whole, "a list after a count needs parentheses", fixed)
            }
            (Joined::List, _, [(Joined::Item, list), _])
                if is(item) && list.form.declared_sort(&self.net) == Some(sort) =>
            {
                return Err(Failed);
            }
            (Joined::Item, _, [_, (_, last)]) if is(sort) => {
                let last = match last
                    .form
                    .declared_sort(&self.net)
                    .is_some_and(|it| self.fits(it, sort))
                {
                    true => text(last).to_owned(),
                    false => format!("[{}]", text(last)),
                };
                let fixed = format!("{} ++ {last}", text(operand));
                (whole, "`::` puts one item before a list; `++` joins lists", fixed)
            }
            (Joined::List, ..) if is(item) => (
                operand.span,
                "expected a list; one item goes in brackets",
                format!("[{}]", text(operand)),
            ),
            _ => return Ok(()),
        };
        let fixes = vec![replacement(span, fixed)];
        Err(self.report(Problem { fixes, ..Problem::new(Code::TypeMismatch, span, message) }))
    }
}
