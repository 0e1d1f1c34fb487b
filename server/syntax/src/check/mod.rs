//! Checks names and types, and lowers the tree to a net.
//!
//! What fails is left out, and whatever depends on it fails in silence: one mistake, one error.

mod bounds;
mod calls;
mod colors;
mod comparisons;
mod cyclic;
mod declarations;
mod expr;
mod extremes;
mod foreign;
mod functions;
mod guards;
mod infer;
mod locals;
mod membership;
mod mismatch;
mod missing;
mod multisets;
mod nodes;
mod numbers;
mod partition;
mod properties;
mod readings;
mod records;
mod references;
mod resolve;
mod scope;
mod sorts;
mod strictness;
mod subsets;
mod types;
mod unknown;

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use net::{Code, Net, Problem, Reference, SortId, Span};
use rustc_hash::FxHashMap;

use crate::parser::Parse;
use crate::tree::Element;
use crate::{Expected, Kind, MOST_PROBLEMS, Source};
use cyclic::Cycles;
use expr::Local;
use functions::{Argument, Expansion, Function};
use locals::Blank;
use scope::{Name, Scope};
use sorts::Structure;

/// The cause is among the problems.
#[derive(Clone, Copy, Debug)]
struct Failed;

type Checked<T> = Result<T, Failed>;

struct Checker<'a> {
    text: &'a str,
    parse: &'a Parse,
    overrides: &'a [(String, i64)],
    net: Net,
    scope: Scope<'a>,
    /// The sorts without a declaration, and the first product declared with given factors.
    structures: FxHashMap<Structure, SortId>,
    /// By their definitions.
    functions: FxHashMap<usize, Rc<Function<'a>>>,
    /// `Failed` for a place whose color set could not be read, and is `dot` in the net.
    place_sorts: Vec<Checked<SortId>>,
    cycles: Cycles,
    /// For each undeclared name, what it was used as, and the problem that tells of it.
    missing: FxHashMap<String, Vec<(&'static str, usize)>>,
    problems: Vec<Problem>,
    unresolved: Vec<(Span, Expected)>,
    context: Context<'a>,
    /// The declaration of each kind that comes last, where fixes add another.
    last_declarations: FxHashMap<Kind, Span>,
    term_nodes: usize,
    /// The terms that calls and copies have added.
    expanded: usize,
    /// The declarations that "did you mean" has gone through so far.
    searched: Cell<usize>,
}

/// What is known of the statement being checked.
#[derive(Default)]
struct Context<'a> {
    statement: Span,
    /// The place or transition.
    subject: Option<usize>,
    /// It has a syntax error, so any other would be a guess.
    muted: bool,
    has_variables: bool,
    in_function: bool,
    in_property: bool,
    /// A name that is both a place and a value is the place.
    prefers_places: bool,
    /// The tokens are looked for in a marking, which has none outside its set.
    is_sought: bool,
    /// It is no truth value that is wanted, so a declared `deadlock` hides the built-in one.
    is_operand: bool,
    /// The parameters and bound variables in scope, while names are resolved.
    locals: Vec<(Name<'a>, Checked<Local>)>,
    /// What those stand for, by their definitions, while terms are lowered.
    bindings: Vec<(usize, Argument)>,
    expansion: Option<Expansion>,
    blank: Blank,
    /// The number in the name of the transition's last `_`.
    wildcards: usize,
    /// The term is in a branch, a function or a comprehension.
    is_lazy: bool,
    /// The term follows an `and` or an `or`.
    is_short_circuited: bool,
    /// A literal may lie outside its color set; `Some(true)` once one did.
    outside: Option<bool>,
    /// The color sets that arcs want of undeclared names.
    wanted: FxHashMap<String, SortId>,
}

pub(crate) fn check(
    text: &str,
    parse: Parse,
    default_name: &str,
    overrides: &[(String, i64)],
) -> Source {
    let mut checker = Checker {
        text,
        parse: &parse,
        overrides,
        net: Net::new(default_name),
        scope: Scope::default(),
        structures: FxHashMap::default(),
        functions: FxHashMap::default(),
        place_sorts: Vec::new(),
        cycles: Cycles::default(),
        missing: FxHashMap::default(),
        problems: parse.problems.clone(),
        unresolved: Vec::new(),
        context: Context::default(),
        last_declarations: FxHashMap::default(),
        term_nodes: 0,
        expanded: 0,
        searched: Cell::new(0),
    };
    let declarations = checker.declare_all(Element::root(&parse.tree));
    checker.define_values_and_sorts(&declarations);
    checker.define_nodes(&declarations);
    let properties = declarations.iter().filter(|it| it.node.kind == Kind::Property);
    properties.for_each(|property| checker.define_property(property));
    checker.order_cyclic_fixes();

    let Checker { mut net, scope, mut problems, unresolved, .. } = checker;
    let Scope { definitions, mut uses, .. } = scope;
    uses.sort_by_key(|it| it.span);
    // A name in a function is met at each call.
    uses.dedup_by_key(|it| it.span);
    net.references.extend(uses.iter().filter_map(|it| {
        Some(Reference { span: it.span, target: definitions[it.definition].item? })
    }));
    problems.sort_by_key(|problem| problem.span.start);
    problems.iter_mut().for_each(|problem| crate::cut_message(&mut problem.message));
    if let Some(first_dropped) = problems.get(MOST_PROBLEMS).map(|problem| problem.span) {
        problems.truncate(MOST_PROBLEMS);
        let message = format!("there are more errors; only {MOST_PROBLEMS} are shown");
        problems.push(Problem::new(Code::LimitExceeded, first_dropped, message));
    }
    let Parse { tree, comments, .. } = parse;
    Source { net: Arc::new(net), problems, comments, definitions, uses, unresolved, tree }
}

impl<'a> Checker<'a> {
    fn enter(&mut self, statement: Element<'a>, subject: Option<usize>) {
        let muted = self.parse.is_broken(statement.span);
        self.context = Context { statement: statement.span, subject, muted, ..Context::default() };
    }

    /// Fails where the statement has a syntax error, even if the rest of it made sense.
    fn whole<T>(&self, value: Checked<T>) -> Checked<T> {
        if self.context.muted { Err(Failed) } else { value }
    }

    /// Whether a report would be dropped, so that a costly one need not be made.
    fn is_silent(&self) -> bool {
        self.context.muted || self.problems.len() > MOST_PROBLEMS
    }

    fn report(&mut self, problem: Problem) -> Failed {
        if let Some(problem) = self.at_call(problem).filter(|_| !self.is_silent()) {
            let subject = self.context.subject.map(|it| self.scope.definitions[it].name.clone());
            self.problems.push(Problem { subject, ..problem });
        }
        Failed
    }

    fn error(&mut self, code: Code, span: Span, message: impl Into<String>) -> Failed {
        self.report(Problem::new(code, span, message))
    }

    fn mismatch(&mut self, span: Span, message: impl Into<String>) -> Failed {
        self.error(Code::TypeMismatch, span, message)
    }

    /// The text at `span`, fit for a message.
    fn excerpt(&self, span: Span) -> String {
        crate::shorten(&self.text[span.range()])
    }

    fn sort_name(&self, sort: SortId) -> String {
        crate::shorten(&self.net[sort].name)
    }
}

/// Like `collect`, but goes on after a failure, so that every error is reported.
fn collect_all<T>(results: impl Iterator<Item = Checked<T>>) -> Checked<Vec<T>> {
    let mut failed = false;
    let values = results.filter_map(|result| result.inspect_err(|_| failed = true).ok()).collect();
    if failed { Err(Failed) } else { Ok(values) }
}
