//! Color classes, their subclasses and colors, and the domains that are their products.

use net::{Code, Interval, Item, Site, Sort, SortId, SortKind, Span, Subset, SubsetId};
use rustc_hash::{FxHashMap, FxHashSet};
use xml::{Node, quoted};

use crate::expression::{ClassDefinition, Colors, Parser, Subclass};
use crate::reader::{Named, Reader, Result, name_of, text_of};
use crate::site;

/// A class with more colors numbers them, so that they need not be listed.
const NAMED_COLORS: u64 = 1000;

#[derive(Default)]
pub struct Classes {
    pub domains: Vec<Domain>,
    pub classes: FxHashMap<SortId, Class>,
    pub subclasses: FxHashMap<String, SubsetId>,
    /// By name, or by prefix for those that have `numbers`.
    colors: FxHashMap<String, Vec<Run>>,
    pub any_unread: bool,
}

/// A class, or a product of classes.
#[derive(Clone)]
pub struct Domain {
    pub sort: SortId,
    pub classes: Vec<SortId>,
}

pub struct Class {
    pub is_circular: bool,
    pub size: u64,
    /// They cover the class. One without a name gets its subset when that is needed.
    pub parts: Vec<(Interval, Option<SubsetId>)>,
}

/// The first and the last of a range of colors.
type Numbers = Option<(i64, i64)>;

/// One listed color, or those of a range.
struct Run {
    class: SortId,
    ordinal: u64,
    numbers: Numbers,
    span: Span,
}

impl Classes {
    /// Among colors of the same name, that of `expected` wins.
    pub fn color(&self, name: &str, expected: Option<SortId>) -> Option<(SortId, u64)> {
        let stem = name.trim_end_matches(|it: char| it.is_ascii_digit()).len();
        let found = (stem.max(name.len().saturating_sub(20))..=name.len()).flat_map(|split| {
            let (prefix, digits) = name.split_at(split);
            self.colors.get(prefix).into_iter().flatten().filter_map(move |run| match run.numbers {
                None => digits.is_empty().then_some((run.class, run.ordinal)),
                Some((first, last)) => {
                    let number = digits.parse().ok().filter(|it| (first..=last).contains(it))?;
                    Some((run.class, run.ordinal + i64::abs_diff(number, first)))
                }
            })
        });
        found.min_by_key(|&(class, _)| Some(class) != expected)
    }

    /// Its listed colors and subclasses.
    pub fn member_names(&self) -> impl Iterator<Item = &str> {
        let listed = self.colors.iter().filter(|(_, runs)| runs[0].numbers.is_none());
        listed.map(|(name, _)| name).chain(self.subclasses.keys()).map(String::as_str)
    }
}

impl<'t> Reader<'t> {
    pub fn read_classes(&mut self, nodes: &[Node<'t>], arcs: &[Node<'t>]) {
        let (counted, mut products) = (counted_classes(nodes, arcs), Vec::new());
        for &node in nodes.iter().filter(|node| node.name() == "color-class") {
            let read = self.required(node, "definition").and_then(|definition| {
                match self.parse(node, definition, Parser::class_definition)? {
                    ClassDefinition::Product(factors) => products.push((node, factors)),
                    ClassDefinition::Class { is_circular, parts } => {
                        self.read_class(node, is_circular, parts, counted.contains(name_of(node)))?;
                    }
                }
                Ok(())
            });
            self.classes.any_unread |= read.is_err();
        }
        let mut unread = Vec::new();
        for (node, factors) in products {
            unread.extend(self.read_product(node, &factors).ok().map(|domain| (node, domain)));
        }
        unread.into_iter().for_each(|(node, domain)| self.add_domain(node, domain));
    }

    fn add_domain(&mut self, node: Node<'t>, domain: Domain) {
        self.define(node, Named::Domain(self.classes.domains.len()));
        self.classes.domains.push(domain);
    }

    fn read_class(
        &mut self,
        node: Node<'t>,
        is_circular: bool,
        parts: Vec<(Colors, Option<Subclass>)>,
        is_counted: bool,
    ) -> Result<()> {
        let class = SortId(self.net.sorts.len() as u32);
        let (mut runs, mut intervals, mut size) = (Vec::new(), Vec::new(), 0);
        for (colors, subclass) in parts {
            let first = size;
            for (name, numbers, span) in self.runs(colors)? {
                runs.push((name, Run { class, ordinal: size, numbers, span }));
                size += numbers.map_or(1, |(first, last)| last.abs_diff(first) + 1);
                if size > net::limits::SCALAR_COLORS {
                    let message =
                        format!("a class has at most {} colors", net::limits::SCALAR_COLORS);
                    return Err(self.report.error(Code::LimitExceeded, span, message));
                }
            }
            intervals.push((Interval { first, last: size - 1 }, subclass));
        }
        let kind = self.kind_of_class(&runs, size, is_counted)?;
        self.net.add_sort(Sort { name: name_of(node).to_owned(), kind, site: site(node) });
        for (name, run) in runs {
            self.classes.colors.entry(name).or_default().push(run);
        }
        let parts = intervals.into_iter().map(|(interval, subclass)| {
            (interval, subclass.map(|(name, site)| self.add_subclass(class, interval, name, site)))
        });
        let parts = parts.collect();
        self.classes.classes.insert(class, Class { is_circular, size, parts });
        self.add_domain(node, Domain { sort: class, classes: vec![class] });
        Ok(())
    }

    fn runs(&mut self, colors: Colors) -> Result<Vec<(String, Numbers, Span)>> {
        match colors {
            Colors::Listed(names) => {
                Ok(names.into_iter().map(|(it, span)| (it, None, span)).collect())
            }
            Colors::Numbered { prefix, first, last, span } => {
                let (first, last) = (self.integer(&first)?, self.integer(&last)?);
                if !(0..=last).contains(&first) {
                    let message = format!("{first}..{last} is no range of colors from 0 upwards");
                    return Err(self.report.error(Code::InvalidDeclaration, span, message));
                }
                Ok(vec![(prefix, Some((first, last)), span)])
            }
        }
    }

    /// Colors keep their names where they can. Where `CN` counts them, a range reads better.
    fn kind_of_class(
        &mut self,
        runs: &[(String, Run)],
        size: u64,
        is_counted: bool,
    ) -> Result<SortKind> {
        let is_large = size > NAMED_COLORS.max(runs.len() as u64);
        match runs {
            &[(ref prefix, Run { numbers: Some((first, last)), .. })]
                if is_large || is_counted || prefix.is_empty() =>
            {
                return Ok(SortKind::Range { first, last });
            }
            _ if is_large => return Ok(SortKind::Range { first: 1, last: size as i64 }),
            _ => {}
        }
        let (mut constants, mut seen) = (Vec::new(), FxHashMap::default());
        for (name, Run { numbers, span, .. }) in runs {
            match *numbers {
                Some((first, last)) => {
                    constants.extend((first..=last).map(|it| (format!("{name}{it}"), *span)));
                }
                None => constants.push((name.clone(), *span)),
            }
        }
        for (name, span) in &constants {
            self.spend(net::Term::Color(&net::Color::DOT), *span)?;
            if let Some(first) = seen.insert(name, *span) {
                return Err(self.report.duplicate("color", name, *span, first));
            }
        }
        Ok(SortKind::Enum(constants))
    }

    pub fn add_subclass(
        &mut self,
        of: SortId,
        colors: Interval,
        name: String,
        site: Site,
    ) -> SubsetId {
        let members = vec![vec![colors]];
        let subset =
            self.net.add_subset(Subset { name: name.clone(), of, members, rule: None, site });
        if let Some(first) = self.classes.subclasses.insert(name.clone(), subset) {
            self.report.duplicate("subclass", &name, site.name, self.net[first].site.name);
        }
        subset
    }

    fn read_product(&mut self, node: Node<'t>, factors: &[(String, Span)]) -> Result<Domain> {
        let classes = factors.iter().map(|(name, span)| {
            if self
                .names
                .get(name.as_str())
                .is_some_and(|(named, _)| matches!(named, Named::Unread))
                && !self.classes.any_unread
            {
                return Err(self.mismatch(*span, "one color class", &quoted(name)));
            }
            self.class_named(name, *span)
        });
        let classes: Vec<SortId> = classes.collect::<Result<_>>()?;
        if classes.len() > net::limits::COMPONENTS {
            let message = format!("a domain has at most {} classes", net::limits::COMPONENTS);
            return Err(self.report.error(Code::LimitExceeded, site(node).name, message));
        }
        let sort = match classes[..] {
            [only] => only,
            _ => {
                let (name, kind) = (name_of(node).to_owned(), SortKind::Product(classes.clone()));
                self.net.add_sort(Sort { name, kind, site: site(node) })
            }
        };
        Ok(Domain { sort, classes })
    }

    pub fn domain_named(&mut self, name: &str, span: Span) -> Result<Domain> {
        match self.look_up(name, span, "class or domain")? {
            Named::Domain(index) => {
                self.refer(span, Item::Sort(self.classes.domains[index].sort));
                Ok(self.classes.domains[index].clone())
            }
            named => Err(self.wrong_name(span, "a color class", name, named)),
        }
    }

    pub fn class_named(&mut self, name: &str, span: Span) -> Result<SortId> {
        match self.domain_named(name, span)?.classes[..] {
            [class] => Ok(class),
            _ => Err(self.mismatch(
                span,
                "one color class",
                &format!("the product {}", quoted(name)),
            )),
        }
    }
}

/// The names of the classes of the variables in a `CN[...]`.
fn counted_classes<'t>(nodes: &[Node<'t>], arcs: &[Node<'t>]) -> FxHashSet<&'t str> {
    let texts =
        nodes.iter().chain(arcs).flat_map(|&it| [text_of(it, "guard"), text_of(it, "mult")]);
    let operands = texts.flatten().flat_map(|text| text.value.split("CN[").skip(1));
    let variables: FxHashSet<&str> =
        operands.filter_map(|it| it.split([']', '+', '-']).next()).collect();
    let counted = nodes.iter().filter(|node| variables.contains(name_of(**node)));
    counted.filter_map(|&node| text_of(node, "domain")).map(|domain| domain.value).collect()
}
