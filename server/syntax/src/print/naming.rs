//! The names to print. PNML tells things apart by id, so its names may clash in any way.

use std::borrow::Cow;

use net::{Net, Role, SortId, SortKind, SubsetId, VariableId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::names::{continues_identifier, is_bare, quote};

/// From this many on, `Id1`, `Id2`, ... are a numbering rather than names.
const LEAST_NUMBERED: usize = 10;

/// A color set with one of these names would hide something that the text may need.
const BUILT_IN_SETS: [&str; 11] =
    ["dot", "bool", "count", "contains", "empty", "int", "abs", "len", "head", "tail", "enabled"];

/// By default, each name is the net's own.
#[derive(Default)]
pub(super) struct Names<'a> {
    sorts: Vec<String>,
    subsets: Vec<String>,
    variables: Vec<String>,
    colors: FxHashMap<SortId, Vec<Cow<'a, str>>>,
    /// The first number of each enumeration that is printed as a range.
    numbered: FxHashMap<SortId, i64>,
    /// The colors that mean something else without their set's name.
    shared: FxHashSet<Cow<'a, str>>,
    /// The names that a function cannot have.
    sets: FxHashSet<Cow<'a, str>>,
    /// For a parameter or a bound variable that must hide no other name.
    pub spare: String,
    pub hides_empty: bool,
    pub hides_dot: bool,
}

#[derive(Default)]
struct Taken<'a> {
    names: FxHashSet<Cow<'a, str>>,
    last_suffix: FxHashMap<Cow<'a, str>, usize>,
}

impl<'a> Taken<'a> {
    fn reserving(names: impl IntoIterator<Item = Cow<'a, str>>) -> Taken<'a> {
        Taken { names: names.into_iter().collect(), ..Taken::default() }
    }

    fn claim(&mut self, wanted: impl Into<Cow<'a, str>>) -> Cow<'a, str> {
        let wanted = Some(wanted.into()).filter(|it| !it.is_empty()).unwrap_or("_".into());
        let mut name = wanted.clone();
        while !self.names.insert(name.clone()) {
            let suffix = self.last_suffix.entry(wanted.clone()).or_insert(1);
            *suffix += 1;
            name = format!("{wanted}_{suffix}").into();
        }
        name
    }
}

impl<'a> Names<'a> {
    pub fn resolved(net: &'a Net) -> Names<'a> {
        let mut names = Names::default();
        let mut sets = Taken::reserving(BUILT_IN_SETS.map(Cow::from));
        for sort in net.sort_ids() {
            names.sorts.push(match &net[sort].kind {
                SortKind::Dot => "dot".to_owned(),
                SortKind::Bool => "bool".to_owned(),
                SortKind::Subset(_) => String::new(),
                _ => sets.claim(wanted_name(net, sort)).into_owned(),
            });
        }
        names.subsets =
            net.subsets.iter().map(|it| sets.claim(plain(&it.name)).into_owned()).collect();

        // In a property, these names mean something else.
        let places = net.places.iter().map(|it| it.name.as_str());
        let rivals: FxHashSet<&str> = match net.properties.is_empty() {
            true => FxHashSet::default(),
            false => places.chain(["deadlock"]).collect(),
        };
        let is_rival = |name: &str| {
            rivals.contains(name) || !rivals.is_empty() && crate::parser::is_temporal(name)
        };
        let mut values = Taken::default();
        for sort in net.sort_ids() {
            let SortKind::Enum(colors) = &net[sort].kind else { continue };
            if let Some(first) = first_number(colors) {
                names.numbered.insert(sort, first);
                continue;
            }
            let mut own = Taken::default();
            let colors: Vec<_> = colors.iter().map(|(name, _)| own.claim(name)).collect();
            for color in &colors {
                if !values.names.insert(color.clone())
                    || sets.names.contains(color)
                    || is_rival(color)
                {
                    names.shared.insert(color.clone());
                }
            }
            names.colors.insert(sort, colors);
        }
        names.hides_empty = values.names.contains("empty") || is_rival("empty");
        names.hides_dot = values.names.contains("dot");
        values.names.extend(["dot", "empty"].map(Cow::from));
        values.names.extend(names.subsets.iter().cloned().map(Cow::from));
        names.variables = vec![String::new(); net.variables.len()];
        for is_bound in [false, true] {
            for id in net.variable_ids().filter(|&it| (net[it].role == Role::Bound) == is_bound) {
                let name = plain(&net[id].name);
                let name = if is_bound && is_rival(&name) { name + "_" } else { name };
                names.variables[id.index()] = values.claim(name).into_owned();
            }
            values.names.extend(rivals.iter().map(|&it| it.into()));
        }
        names.spare = values.claim("each").into_owned();
        names.sets = sets.names;
        names
    }

    /// Whether each name is the net's own.
    pub fn are_own(&self) -> bool {
        self.sorts.is_empty()
    }

    /// The name of a function that belongs to a color set.
    pub fn helper(&self, net: &Net, sort: SortId, suffix: &str) -> String {
        let owner = self.sorts.get(sort.index()).cloned().unwrap_or_else(|| wanted_name(net, sort));
        let mut name = format!("{owner}_{suffix}");
        while self.sets.contains(name.as_str()) {
            name.push('_');
        }
        quote(&name).into_owned()
    }

    pub fn sort(&'a self, net: &'a Net, sort: SortId) -> Cow<'a, str> {
        if let SortKind::Subset(subset) = net[sort].kind {
            return quote(self.subset(net, subset));
        }
        match self.sorts.get(sort.index()) {
            None if is_unnamed(net, sort) => net[sort].name.as_str().into(),
            name => quote(name.unwrap_or(&net[sort].name)),
        }
    }

    pub fn subset(&'a self, net: &'a Net, subset: SubsetId) -> &'a str {
        self.subsets.get(subset.index()).unwrap_or(&net[subset].name)
    }

    pub fn variable(&'a self, net: &'a Net, variable: VariableId) -> Cow<'a, str> {
        quote(self.variables.get(variable.index()).unwrap_or(&net[variable].name))
    }

    /// A color of an enumeration; `own` is the net's name for it.
    pub fn color(&'a self, sort: SortId, ordinal: usize, own: &'a str) -> Cow<'a, str> {
        match self.colors.get(&sort) {
            Some(colors) => quote(&colors[ordinal]),
            None if own.parse::<i64>().is_ok() => own.into(),
            None => quote(own),
        }
    }

    /// The unquoted name of a color that needs its set's name before it.
    pub fn shared_color(&'a self, sort: SortId, ordinal: usize) -> Option<&'a str> {
        Some(&*self.colors.get(&sort)?[ordinal]).filter(|name| self.shared.contains(*name))
    }

    /// The first number of a color set that is printed as a range.
    pub fn first_number(&self, net: &Net, sort: SortId) -> Option<i64> {
        match &net[sort].kind {
            SortKind::Range { first, .. } | SortKind::Int { first, .. } => Some(*first),
            _ => self.numbered.get(&sort).copied(),
        }
    }
}

/// It has no declaration, so its name only describes it.
pub(super) fn is_unnamed(net: &Net, sort: SortId) -> bool {
    net[sort].site.name.is_empty() && !is_bare(&net[sort].name)
}

/// `pid_bool` for `pid * bool`. No query uses these names, so they can do without quotes.
fn plain(name: &str) -> String {
    let words = name.split(|it| !continues_identifier(it)).filter(|word| !word.is_empty());
    Some(words.collect::<Vec<_>>().join("_"))
        .filter(|it| is_bare(it))
        .unwrap_or_else(|| name.into())
}

fn wanted_name(net: &Net, sort: SortId) -> String {
    match &net[sort].kind {
        _ if !is_unnamed(net, sort) => plain(&net[sort].name),
        SortKind::Product(factors) => {
            factors.iter().map(|&it| wanted_name(net, it)).collect::<Vec<_>>().join("_")
        }
        SortKind::Range { .. } => "Range".to_owned(),
        SortKind::Int { .. } => "Int".to_owned(),
        SortKind::List { item, .. } => wanted_name(net, *item) + "_list",
        _ => "Colors".to_owned(),
    }
}

/// Where the colors are consecutive numbers, bare or after one prefix.
fn first_number(colors: &[(String, net::Span)]) -> Option<i64> {
    let first_name = &colors.first()?.0;
    let prefix = match first_name.parse::<i64>() {
        Ok(_) => "",
        Err(_) if colors.len() < LEAST_NUMBERED => return None,
        Err(_) => first_name.trim_end_matches(|it: char| it.is_ascii_digit()),
    };
    let number = |name: &str| name.strip_prefix(prefix)?.parse::<i64>().ok();
    let first = number(first_name)?;
    let is_next = |(ordinal, (name, _)): (usize, &(String, _))| {
        number(name).is_some_and(|it| Some(it) == first.checked_add(ordinal as i64))
    };
    colors.iter().enumerate().all(is_next).then_some(first)
}
