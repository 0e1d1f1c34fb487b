//! Follows one loss upstream, arc by arc, to its root cause.

use std::cmp::Reverse;
use std::collections::VecDeque;

use analysis::{Analysis, Blocker, Blockers, SetText, Starvation};
use net::{ArcKind, Item, Net, PlaceId, Span, TransitionId};
use rustc_hash::FxHashSet;

use super::{Causes, Loss, loss};
use crate::wording::{brief_colors as colors, is_one, is_zero};

/// Bounds the work for each node on a very long pipeline.
const MOST_STEPS: usize = 200;
const MOST_ENDS: usize = 8;

/// One link of an explanation. Each is brought about by the next.
#[derive(Clone, Copy)]
pub(crate) enum Step<'a> {
    /// Why a transition cannot fire, or not with the bindings in question.
    Blocked(TransitionId, &'a Blocker),
    /// An output arc does not bring colors to a place.
    Withheld(PlaceId, &'a Starvation),
    /// No marking and no arc names these colors; `None` for all that the place lacks.
    Unsupplied(PlaceId, Option<&'a SetText>),
    /// The chain is back at a place that it has passed.
    Cycle(PlaceId),
}

impl Step<'_> {
    fn starvation(&self) -> Option<*const Starvation> {
        if let Step::Withheld(_, arc) = *self { Some(arc) } else { None }
    }

    /// Whether nothing lies behind it.
    pub(crate) fn is_root(&self) -> bool {
        match self {
            Step::Blocked(_, blocker) => !matches!(blocker, Blocker::Missing { .. }),
            Step::Withheld(_, arc) => !matches!(arc.blocker, Blocker::Missing { .. }),
            Step::Unsupplied(..) | Step::Cycle(_) => true,
        }
    }

    /// Whether it explains less than a tenth of what its place lacks.
    pub(crate) fn is_sliver(&self, analysis: &Analysis) -> bool {
        matches!(*self, Step::Withheld(place, arc)
            if !is_empty(analysis, place) && &arc.colors.count * 10u8 < unreachable_count(analysis, place))
    }

    /// What one would repair, such as "the guard of `t`".
    pub(crate) fn culprit(&self, net: &Net) -> String {
        let of = |id: TransitionId, blocker: &Blocker| match blocker {
            Blocker::Guard | Blocker::Undefined { .. } => obstacle(net, id, blocker),
            _ => format!("`{}`", net[id].name),
        };
        match *self {
            Step::Blocked(id, blocker) => of(id, blocker),
            Step::Withheld(_, arc) => of(arc.transition, &arc.blocker),
            Step::Unsupplied(place, _) | Step::Cycle(place) => format!("`{}`", net[place].name),
        }
    }

    /// Where it is, and a clause that says it.
    pub(crate) fn describe(&self, analysis: &Analysis) -> (Span, String) {
        let net = analysis.net();
        match *self {
            Step::Blocked(id, blocker) => {
                let name = &net[id].name;
                let text = match need(net, id, blocker) {
                    Some(need) => format!("`{name}` needs {need}"),
                    None if *blocker == Blocker::Guard => {
                        format!("no binding passes the guard of `{name}`")
                    }
                    None => format!("{} is undefined", obstacle(net, id, blocker)),
                };
                (blocker_span(net, id, blocker), text)
            }
            Step::Withheld(place, arc) => {
                let (name, target) = (&net[arc.transition].name, &net[place].name);
                let what = tokens(net, place, &arc.colors);
                let text = match need(net, arc.transition, &arc.blocker) {
                    Some(need) => format!("to put {what} in `{target}`, `{name}` needs {need}"),
                    None => format!(
                        "{} keeps {what} out of `{target}`",
                        obstacle(net, arc.transition, &arc.blocker)
                    ),
                };
                (blocker_span(net, arc.transition, &arc.blocker), text)
            }
            Step::Unsupplied(place, wanted) => {
                let what = match wanted {
                    _ if is_empty(analysis, place) => "a token".to_owned(),
                    Some(wanted) => colors(wanted),
                    None => colors(&analysis.unreachable(place)),
                };
                let name = &net[place].name;
                let text =
                    self_supply(analysis, place, &format!("`{name}`")).unwrap_or_else(|| {
                        format!("no initial marking or arc puts {what} in `{name}`")
                    });
                (net[place].site.name, text)
            }
            Step::Cycle(place) => {
                let name = &net[place].name;
                let text = match is_empty(analysis, place) {
                    true => {
                        format!("`{name}` starts empty, and only a cycle through it could fill it")
                    }
                    false => format!(
                        "`{name}` lacks such colors at the start, and only a cycle could bring them"
                    ),
                };
                (net[place].site.name, text)
            }
        }
    }

    /// The first step of a chain, after a sentence that has named its node and what that lost,
    /// or else what it keeps.
    pub(crate) fn describe_briefly(&self, analysis: &Analysis, names_loss: bool) -> String {
        let net = analysis.net();
        let lost = |place| match is_one(&unreachable_count(analysis, place)) {
            _ if is_empty(analysis, place) => "tokens",
            true if names_loss => "it",
            false if names_loss => "them",
            true => "the other one",
            false => "the others",
        };
        match *self {
            Step::Blocked(id, blocker) => match need(net, id, blocker) {
                None if *blocker == Blocker::Guard => "no binding passes its guard".to_owned(),
                None => format!("{} is undefined", obstacle(net, id, blocker)),
                Some(need) if names_loss => format!("it needs {need}"),
                Some(need) => format!("the others need {need}"),
            },
            Step::Withheld(place, arc) => {
                let name = &net[arc.transition].name;
                let what = match arc.colors.count == unreachable_count(analysis, place) {
                    true => lost(place).to_owned(),
                    false => colors(&arc.colors),
                };
                match need(net, arc.transition, &arc.blocker) {
                    Some(need) => format!("to bring {what}, `{name}` needs {need}"),
                    None if arc.blocker != Blocker::Guard => {
                        let obstacle = obstacle(net, arc.transition, &arc.blocker);
                        format!("to bring {what}, {obstacle} would be undefined")
                    }
                    None => {
                        format!("{} keeps {what} out", obstacle(net, arc.transition, &arc.blocker))
                    }
                }
            }
            Step::Unsupplied(place, _) => self_supply(analysis, place, "it")
                .unwrap_or_else(|| format!("no initial marking or arc puts {} there", lost(place))),
            Step::Cycle(_) => self.describe(analysis).1,
        }
    }
}

/// For a place whose output arcs bring only the colors that their transitions take from it.
fn self_supply(analysis: &Analysis, place: PlaceId, subject: &str) -> Option<String> {
    let net = analysis.net();
    let fills = |id: &TransitionId| {
        let has = |kind| net[*id].arcs.iter().any(|arc| arc.place == place && arc.kind == kind);
        has(ArcKind::Out) && (has(ArcKind::In) || has(ArcKind::Read))
    };
    let id = net.transition_ids().find(fills).filter(|_| is_empty(analysis, place))?;
    Some(format!(
        "{subject} starts empty, and `{}`, which puts tokens there, needs one from it first",
        net[id].name
    ))
}

fn is_empty(analysis: &Analysis, place: PlaceId) -> bool {
    loss(analysis, Item::Place(place)) == Loss::All
}

fn tokens(net: &Net, place: PlaceId, set: &SetText) -> String {
    if net.scalar_size(net[place].sort) == Some(1) { "a token".to_owned() } else { colors(set) }
}

fn obstacle(net: &Net, transition: TransitionId, blocker: &Blocker) -> String {
    match *blocker {
        Blocker::Undefined { arc } => crate::explain::arc_name(net, transition, arc),
        _ => format!("the guard of `{}`", net[transition].name),
    }
}

fn need(net: &Net, transition: TransitionId, blocker: &Blocker) -> Option<String> {
    if let Blocker::Exceeds(reason) = blocker {
        return Some(crate::explain::impossibility(net, reason));
    }
    let (Blocker::Missing { arc, colors: set } | Blocker::TooFew { arc, colors: set }) = blocker
    else {
        return None;
    };
    let place = net[transition].arcs[*arc].place;
    let name = &net[place].name;
    Some(match blocker {
        Blocker::Missing { .. } => format!("{} from `{name}`", tokens(net, place, set)),
        _ if net.scalar_size(net[place].sort) == Some(1) => {
            format!("more tokens than `{name}` ever holds")
        }
        _ => format!("more tokens of {} than `{name}` ever holds", colors(set)),
    })
}

fn blocker_span(net: &Net, transition: TransitionId, blocker: &Blocker) -> Span {
    let transition = &net[transition];
    match blocker {
        Blocker::Exceeds(_) => transition.site.name,
        Blocker::Guard => transition.guard.as_ref().map_or(transition.site.name, |it| it.span),
        Blocker::Missing { arc, .. } | Blocker::TooFew { arc, .. } | Blocker::Undefined { arc } => {
            transition.arcs[*arc].site.name
        }
    }
}

fn unreachable_count(analysis: &Analysis, place: PlaceId) -> analysis::Count {
    let size = analysis.place_size(place);
    &size.colors - &size.reachable
}

/// The lower, the more telling. A guard that lets other colors through cannot explain why a place
/// has none at all.
fn obscurity(analysis: &Analysis, place: PlaceId, arc: &Starvation) -> u8 {
    let passes_some = !is_zero(&analysis.transition_size(arc.transition).bindings);
    match arc.blocker {
        Blocker::Guard if passes_some && is_empty(analysis, place) => 2,
        Blocker::Guard => 0,
        _ => 1,
    }
}

impl Causes {
    /// Such as "2 from `p`, or 1 from `q`", where no one arc blocks all dead bindings.
    pub(crate) fn joint_need(&self, net: &Net, node: Item) -> Option<String> {
        const NAMED: usize = 3;
        let Item::Transition(id) = node else { return None };
        let Blockers { causes, first_blocks_all } = &self.blockers[id.index()];
        let mut needs: Vec<String> =
            causes.iter().take(NAMED).flat_map(|it| need(net, id, it)).collect();
        needs
            .extend((causes.len() > NAMED).then(|| "other tokens that are never there".to_owned()));
        (!first_blocks_all && needs.len() > 1).then(|| needs.join(", or "))
    }

    /// The direct causes of a node's loss, the most telling first.
    pub(crate) fn direct(&self, analysis: &Analysis, node: Item) -> Vec<Step<'_>> {
        match node {
            Item::Transition(id) => {
                self.blockers(id).iter().map(|blocker| Step::Blocked(id, blocker)).collect()
            }
            Item::Place(id) if self.starvation(id) == Some(&[]) => vec![Step::Unsupplied(id, None)],
            Item::Place(id) => {
                let mut arcs: Vec<&Starvation> =
                    self.starvation(id).into_iter().flatten().collect();
                arcs.sort_by_key(|arc| (obscurity(analysis, id, arc), Reverse(&arc.colors.count)));
                arcs.into_iter().map(|arc| Step::Withheld(id, arc)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Paths from a node's loss to different ends, the most telling first.
    pub(crate) fn chains<'a>(&'a self, analysis: &Analysis, node: Item) -> Vec<Vec<Step<'a>>> {
        // Each step that was met, with the one before it.
        let mut met: Vec<(Step<'a>, Option<usize>)> =
            self.direct(analysis, node).into_iter().map(|it| (it, None)).collect();
        let mut passed: FxHashSet<*const Starvation> =
            met.iter().filter_map(|(step, _)| step.starvation()).collect();
        let (mut pending, mut ends) = ((0..met.len()).collect::<VecDeque<_>>(), Vec::new());
        while let Some(index) = pending.pop_front().filter(|_| ends.len() < MOST_ENDS) {
            let wanted = match met[index].0 {
                Step::Blocked(transition, blocker) => Some((transition, blocker)),
                Step::Withheld(_, arc) => Some((arc.transition, &arc.blocker)),
                Step::Unsupplied(..) | Step::Cycle(_) => None,
            };
            let Some((transition, Blocker::Missing { arc, colors })) =
                wanted.filter(|_| met.len() < MOST_STEPS)
            else {
                ends.push(index);
                continue;
            };
            let place = analysis.net()[transition].arcs[*arc].place;
            let mut causes = self.upstream(analysis, place, colors);
            let is_unknown = causes.is_empty();
            causes.retain(|step| step.starvation().is_none_or(|arc| passed.insert(arc)));
            if is_unknown {
                ends.push(index);
            } else if causes.is_empty() {
                causes.push(Step::Cycle(place));
            }
            pending.extend(met.len()..met.len() + causes.len());
            met.extend(causes.into_iter().map(|step| (step, Some(index))));
        }
        let path = |end| {
            let mut steps: Vec<Step<'a>> =
                std::iter::successors(Some(end), |&at: &usize| met[at].1)
                    .map(|at| met[at].0)
                    .collect();
            steps.reverse();
            steps
        };
        let mut chains: Vec<_> = ends.into_iter().map(path).collect();
        chains.sort_by_key(|chain| match chain.last() {
            Some(Step::Withheld(place, arc)) if obscurity(analysis, *place, arc) == 2 => 3,
            // What only leads round in a circle explains least.
            Some(Step::Cycle(_)) => 2,
            Some(step) if step.is_root() => 0,
            _ => 1,
        });
        chains
    }

    /// Why `wanted` does not reach `place`; nothing if that is not known.
    fn upstream<'a>(
        &'a self,
        analysis: &Analysis,
        place: PlaceId,
        wanted: &'a SetText,
    ) -> Vec<Step<'a>> {
        let Some(arcs) = self.starvation(place) else { return Vec::new() };
        let mut arcs: Vec<_> =
            arcs.iter().filter(|arc| analysis.overlap(&arc.colors, wanted)).collect();
        if arcs.is_empty() {
            return vec![Step::Unsupplied(place, Some(wanted))];
        }
        arcs.sort_by_key(|arc| obscurity(analysis, place, arc));
        arcs.into_iter().map(|arc| Step::Withheld(place, arc)).collect()
    }
}
