//! The reasons that diagnostics and hovers both give.

use analysis::{Analysis, Distinction, Invariant, Separator, Share, TokenBound};
use net::{ArcKind, Item, Net, PlaceId, Span, TransitionId};

use crate::analyses::Analyzed;
use crate::causes::{Loss, Step, loss};
use crate::items;
use crate::wording::{counted, listed, listed_with};

/// A place in the source, and a clause about it.
pub(crate) type Reason = (Span, String);

/// Why a node has unreachable colors or dead bindings.
pub struct Explanation<'a> {
    /// The ends of `chain`.
    pub(crate) first: Option<Step<'a>>,
    pub(crate) last: Option<Step<'a>>,
    /// Each is brought about by the next. The middle of a long chain is left out.
    pub chain: Vec<Reason>,
    /// A repair at the end of `chain` would help.
    pub reaches_root: bool,
    /// Otherwise, what lies at the ends of all chains.
    pub candidates: Vec<String>,
    /// Direct causes besides the first of `chain`.
    pub others: Vec<Reason>,
}

pub fn why(analyzed: &Analyzed, node: Item) -> Explanation<'_> {
    const ENDS: usize = 3;
    const OTHERS: usize = 4;
    let (analysis, causes) = (&analyzed.analysis, analyzed.causes());
    let chains = causes.chains(analysis, node);
    let helpful = chains.iter().find(|chain| causes.helps(analysis, chain, node));
    let mut steps = helpful.or(chains.first()).cloned().unwrap_or_default();
    let mut candidates = Vec::new();
    for end in chains.iter().filter_map(|chain| chain.last()).filter(|_| helpful.is_none()) {
        let culprit = end.culprit(analysis.net());
        candidates.extend(Some(culprit).filter(|it| !candidates.contains(it)));
    }
    if steps.len() > 2 * ENDS {
        steps.drain(ENDS..steps.len() - ENDS);
    }
    let chain: Vec<Reason> = steps.iter().map(|step| step.describe(analysis)).collect();
    let direct = causes.direct(analysis, node);
    let others = direct.iter().map(|step| step.describe(analysis));
    Explanation {
        first: steps.first().copied(),
        last: steps.last().copied(),
        reaches_root: helpful.is_some(),
        candidates,
        others: others.filter(|reason| !chain.contains(reason)).take(OTHERS).collect(),
        chain,
    }
}

/// Such as "`t` can never fire".
pub(crate) fn verdict(analysis: &Analysis, node: Item) -> String {
    let name = items::name(analysis.net(), node);
    match (node, loss(analysis, node)) {
        (Item::Place(_), Loss::All) => format!("`{name}` is always empty"),
        (Item::Place(_), _) => format!("some colors never reach `{name}`"),
        (_, Loss::All) => format!("`{name}` can never fire"),
        _ => format!("some bindings of `{name}` never fire"),
    }
}

/// Such as "This starves `p` and `q`, and blocks `t`."
pub fn consequences(analyzed: &Analyzed, root: Item) -> Option<String> {
    let analysis = &analyzed.analysis;
    let clause = |verb: &str, wanted: &dyn Fn(Item) -> bool| {
        let names: Vec<String> = (analyzed.causes().consequences(root).iter())
            .filter(|&&node| wanted(node))
            .map(|&node| format!("`{}`", items::name(analysis.net(), node)))
            .collect();
        (!names.is_empty()).then(|| format!("{verb} {}", listed(names)))
    };
    let is_place = |node| matches!(node, Item::Place(_));
    let is_total = |node| loss(analysis, node) == Loss::All;
    let clauses: Vec<String> = [
        clause("starves", &is_place),
        clause("blocks", &|node| !is_place(node) && is_total(node)),
        clause("limits", &|node| !is_place(node) && !is_total(node)),
    ]
    .into_iter()
    .flatten()
    .collect();
    let (last, rest) = clauses.split_last()?;
    Some(match rest {
        [] => format!("This {last}."),
        _ => format!("This {}, and {last}.", rest.join(", ")),
    })
}

pub(crate) fn arc_name(net: &Net, transition: TransitionId, arc: usize) -> String {
    let (name, arc) = (&net[transition].name, &net[transition].arcs[arc]);
    let place = &net[arc.place].name;
    match arc.kind {
        ArcKind::Out => format!("the arc from `{name}` to `{place}`"),
        ArcKind::Unless => format!("the `unless` arc from `{place}` to `{name}`"),
        ArcKind::In | ArcKind::Read => format!("the arc from `{place}` to `{name}`"),
    }
}

/// The transitions of a higher priority, if there are any.
pub fn rivals(net: &Net, id: TransitionId) -> Option<String> {
    let higher = net.transitions.iter().filter(|other| other.priority > net[id].priority);
    let names: Vec<String> = higher.map(|other| format!("`{}`", other.name)).collect();
    (!names.is_empty()).then(|| listed_with("or", names))
}

/// What keeps the classes of a place apart, with a color from each.
pub fn distinctions(analysis: &Analysis, place: PlaceId) -> Vec<Reason> {
    const SHOWN: usize = 3;
    let net = analysis.net();
    let describe = |Distinction { colors: [one, other], transition: id, cause }| {
        let transition = &net[id];
        let name = &transition.name;
        let (span, teller) = match cause {
            Separator::Guard => (
                transition.guard.as_ref().map_or(transition.site.name, |guard| guard.span),
                format!("the guard of `{name}`"),
            ),
            Separator::Input { arc } | Separator::Output { arc } | Separator::Undefined { arc } => {
                let is_output = matches!(cause, Separator::Output { .. });
                let own = &transition.arcs[arc];
                let outwards = format!("the arc from `{name}` to `{}`", net[own.place].name);
                (own.site.name, if is_output { outwards } else { arc_name(net, id, arc) })
            }
        };
        (span, format!("{teller} tells {one} from {other}"))
    };
    analysis.distinctions(place, SHOWN).into_iter().map(describe).collect()
}

/// What an invariant rules out, after "needs".
pub(crate) fn impossibility(net: &Net, reason: &Invariant) -> String {
    match reason.shares.iter().find(|share| share.weight < 0) {
        _ if reason.shares.is_empty() => "tokens that its own inhibitor arc forbids".to_owned(),
        Some(share) => {
            format!("`{}` to be emptier than it ever is at that point", net[share.place].name)
        }
        None => format!("more tokens than there can be, since {}", invariant(net, reason)),
    }
}

/// Such as "`idle` and `busy` always hold 4 tokens together".
pub(crate) fn invariant(net: &Net, reason: &Invariant) -> String {
    let Invariant { shares, total, is_constant, is_general } = reason;
    let is_by_color = shares.iter().any(|share| !share.counts_all);
    let name = |share: &Share| {
        let all =
            if is_by_color && share.counts_all && net.scalar_size(net[share.place].sort) != Some(1)
            {
                "all of "
            } else {
                ""
            };
        match share.weight {
            1 => format!("{all}`{}`", net[share.place].name),
            weight => format!("{all}`{}` (counted {weight} times)", net[share.place].name),
        }
    };
    if let ([only], "0") = (&shares[..], total.to_string().as_str())
        && only.counts_all
    {
        return format!("`{}` is always empty", net[only.place].name);
    }
    let (holds, together) = if shares.len() == 1 { ("holds", "") } else { ("hold", " together") };
    let holds = if *is_constant { format!("always {holds}") } else { format!("{holds} at most") };
    let of = match (is_by_color, is_general) {
        (false, _) => "",
        (true, true) => " for each value",
        (true, false) => " for such a value",
    };
    format!(
        "{} {holds} {}{together}{of}",
        listed(shares.iter().map(name).collect()),
        counted(total, "token")
    )
}

/// How many tokens a place can hold, in all and of one color, each with its reason.
pub fn bounds(analysis: &Analysis, place: PlaceId) -> Vec<String> {
    let (net, never) = (analysis.net(), &analysis::Cancellation::default());
    let total = analysis.sum_bound(&[(place, 1)], never);
    let is_less = |bound: &TokenBound| total.as_ref().is_none_or(|total| bound.most < total.most);
    let has_colors = analysis.place_size(place).reachable.bits() > 1;
    let each = has_colors.then(|| analysis.color_bound(place, never)).flatten().filter(is_less);
    let line = |bound: &TokenBound, of: &str| {
        let most = format!("At most {}{of}", counted(bound.most, "token"));
        match bound.reason.shares.len() {
            0 | 1 => most,
            _ => format!("{most}: {}", invariant(net, &bound.reason)),
        }
    };
    let totals = total.iter().map(|bound| line(bound, ""));
    totals.chain(each.iter().map(|bound| line(bound, " of each color"))).collect()
}
