//! Holds every finding, verdict and trace of an exploration to the interpreter.

use std::collections::BTreeSet;
use std::sync::Arc;

use analysis::Cancellation;
use explore::{Answer, Asides, Method, Options, Verdict, Witness};
use net::{Formula, Net, OutputArc, PlaceId, Quantifier, Question, Temporal, TransitionId};

use crate::ground::Ground;
use crate::interpret::colors_in_box;
use crate::logic::{Graph, Truths, is_plain, outermost};
use crate::runner::{Failure, Outcome, ensure, for_all_behaviors};
use crate::walk::{fired_bindings, marked_cells};

const STATES: usize = 400;

struct Judge<'a> {
    graph: &'a Graph<'a>,
    found: &'a explore::Outcome,
}

fn check(net: &Net) -> Outcome {
    let (ground, shared) = (Ground::new(net), Arc::new(net.clone()));
    let graph = Graph::new(&ground, STATES);
    let watching = Asides { outputs: net.partial_outputs().collect(), ..Asides::default() };
    // The lowest limit leaves most to the searches for witnesses.
    let ways = [
        (true, 2 * STATES, Method::Values),
        (false, 2 * STATES, Method::Values),
        (true, 2 * STATES, Method::Unfolding),
        (true, 8, Method::Values),
        (true, 8, Method::Unfolding),
    ];
    for (quotient, markings, without) in ways {
        let options = Options {
            quotient,
            markings: Some(markings as u64),
            background: true,
            without: [without].into_iter().collect(),
            ..Options::default()
        };
        let found = explore::verify(
            &shared,
            &Default::default(),
            &watching,
            &options,
            &Cancellation::default(),
            &mut |_| {},
        )
        .map_err(|problem| Failure { check: "refused", detail: problem.message })?;
        let is_due = graph.is_complete && markings > STATES && ground.bindings.len() < 200;
        ensure!(found.stop.is_none() || !is_due, "complete", "it stops for {:?}", found.stop);
        Judge { graph: &graph, found: &found }.all().map_err(|Failure { check, detail }| {
            Failure { check, detail: format!("{detail}, under {options:?}") }
        })?;
    }
    Ok(())
}

#[test]
fn findings_verdicts_and_traces_are_true() {
    for_all_behaviors(check);
}

impl Judge<'_> {
    fn all(&self) -> Outcome {
        let net = self.graph.ground.net;
        self.counts()?;
        for (output, answer) in net.partial_outputs().zip(&self.found.outputs) {
            self.output(output, answer)?;
        }
        net.place_ids().try_for_each(|place| self.place(place))?;
        net.transition_ids().try_for_each(|transition| self.transition(transition))?;
        net.properties
            .iter()
            .zip(&self.found.answers)
            .try_for_each(|(it, answer)| self.answer(&it.question, answer))
    }

    /// The markings where a witness ends, and after three more rounds of its loop.
    fn replay(&self, witness: &Witness) -> Outcome<Option<[Vec<u64>; 2]>> {
        let (ground, Some(trace)) = (self.graph.ground, &witness.trace) else { return Ok(None) };
        let (stem, cycle) = trace.steps.split_at(trace.loop_start.unwrap_or(trace.steps.len()));
        let fire = |marking: Vec<u64>, step: &firing::Step| {
            let is_it = |&index: &usize| {
                let binding = &ground.bindings[index];
                binding.transition == step.transition.index()
                    && ground.binding_ordinals(binding) == step.binding
            };
            let fired = ground.enabled(&marking).into_iter().find(is_it);
            ensure!(
                fired.is_some(),
                "trace",
                "{step:?} is not enabled in {}",
                ground.marking_name(&marking)
            );
            Ok(ground.fire(&marking, fired.unwrap_or_default()))
        };
        let start = stem.iter().chain(cycle).try_fold(ground.marking.clone(), fire)?;
        let end = [cycle; 3].concat().iter().try_fold(start.clone(), fire)?;
        Ok(Some([start, end]))
    }

    /// The witness ends in one of `goals`, as soon as can be if it says so.
    fn leads_to(&self, witness: &Witness, goals: impl Fn(&Graph) -> Truths, what: &str) -> Outcome {
        let Some([end, _]) = self.replay(witness)? else { return Ok(()) };
        let onward = Graph::from_marking(self.graph.ground, end, STATES);
        ensure!(goals(&onward)[0], "trace", "the trace does not show {what}: {witness:?}");
        let nearest =
            goals(self.graph).iter().position(|&it| it).map(|state| self.graph.depths[state]);
        let length = witness.trace.as_ref().map(|trace| trace.steps.len());
        let is_longer = self.graph.is_complete && witness.is_shortest && length != nearest;
        ensure!(!is_longer, "shortest", "{what} takes {nearest:?} steps, not {length:?}");
        Ok(())
    }

    fn counts(&self) -> Outcome {
        let (graph, found) = (self.graph, self.found);
        let dead = graph.states.iter().filter(|state| state.enabled.is_empty()).count() as u64;
        if let Some(witness) = &found.deadlock {
            self.leads_to(witness, |graph| graph.holds(&Formula::Deadlock), "a deadlock")?;
        }
        let is_missed = found.stop.is_none() && dead > 0 && found.deadlock.is_none();
        let is_invented = graph.is_complete && dead == 0 && found.deadlock.is_some();
        ensure!(
            !is_missed && !is_invented,
            "deadlock",
            "{dead} markings are dead: {:?}",
            found.deadlock
        );
        if found.stop.is_none() && found.exact_colors && graph.is_complete {
            let steps = graph.states.iter().map(|state| state.enabled.len() as u64).sum();
            let claimed = (found.markings, found.dead_markings, found.steps, found.home_markings);
            let expected = (graph.states.len() as u64, dead, steps, Some(graph.home_markings()));
            ensure!(
                claimed == expected,
                "counts",
                "{claimed:?} markings, dead ones, steps and home markings, not {expected:?}"
            );
        }
        Ok(())
    }

    /// Some binding would fire without the outputs of its transition, and this one is undefined.
    fn output(&self, output: OutputArc, answer: &Answer) -> Outcome {
        let (net, id) = (self.graph.ground.net, output.transition);
        let variables = net[id].variables();
        let mut blocked = self.graph.ground.assignments(&variables);
        blocked
            .retain(|it| it.tokens_of(&net[output].tokens, net[net[output].place].sort).is_none());
        let needs = self.graph.ground.bindings(id.index(), &blocked, false);
        let is_blocked = |graph: &Graph| {
            let ground = graph.ground;
            let outranks = |&it: &usize| {
                net.transitions[ground.bindings[it].transition].priority > net[id].priority
            };
            let has_inputs = |marking| needs.iter().any(|it| ground.is_enabled(it, marking));
            graph
                .states
                .iter()
                .map(|state| has_inputs(&state.marking) && !state.enabled.iter().any(outranks))
                .collect::<Truths>()
        };
        let happens = is_blocked(self.graph).contains(&true);
        let is_wrong = match answer.verdict {
            Verdict::True => !happens && self.graph.is_complete,
            Verdict::False => happens,
            _ => self.found.stop.is_none(),
        };
        ensure!(!is_wrong, "output", "{:?} is wrong for {output:?}", answer.verdict);
        answer.witness.iter().try_for_each(|it| self.leads_to(it, is_blocked, "a blocked output"))
    }

    fn place(&self, place: PlaceId) -> Outcome {
        let (graph, ground, found) =
            (self.graph, self.graph.ground, &self.found.places[place.index()]);
        let (name, most) = (&ground.net[place].name, u128::from(graph.most(&[place])));
        let agrees =
            (!found.is_bound || most <= found.most) && (!graph.is_complete || found.most <= most);
        ensure!(agrees, "bound", "{name} holds up to {most}: {found:?}");
        if let Some(witness) = &found.unbounded {
            ensure!(!graph.is_complete, "unbounded", "{name} is called unbounded");
            if let Some([start, end]) = self.replay(witness)? {
                let grows = start.iter().zip(&end).all(|(before, after)| before <= after)
                    && ground.tokens(&start, place) < ground.tokens(&end, place);
                ensure!(grows, "unbounded", "{witness:?} does not fill {name}");
            }
        }
        if let Some(boxes) = &found.colors {
            let cells = ground.cells[place.index()].clone();
            let colors = boxes
                .iter()
                .flat_map(|sides| colors_in_box(ground.net, ground.net[place].sort, sides));
            let claimed: BTreeSet<usize> = colors.map(|color| cells.start + color).collect();
            let seen = marked_cells(ground, &graph.states)
                .into_iter()
                .filter(|it| cells.contains(it))
                .collect();
            ensure!(
                self.is_exact(&claimed, &seen),
                "colors",
                "{name} gets {seen:?}, not {claimed:?}"
            );
        }
        Ok(())
    }

    fn is_exact<T: Ord>(&self, claimed: &BTreeSet<T>, seen: &BTreeSet<T>) -> bool {
        seen.is_subset(claimed) && (!self.graph.is_complete || claimed.is_subset(seen))
    }

    fn transition(&self, id: TransitionId) -> Outcome {
        let (graph, ground, found) =
            (self.graph, self.graph.ground, &self.found.transitions[id.index()]);
        let fired =
            fired_bindings(ground, &graph.states).into_iter().map(|it| &ground.bindings[it]);
        let seen: BTreeSet<_> = fired
            .filter(|it| it.transition == id.index())
            .map(|it| ground.binding_ordinals(it))
            .collect();
        let name = &ground.net[id].name;
        if let Some(bindings) = &found.bindings {
            let claimed = bindings.iter().cloned().collect();
            ensure!(
                self.is_exact(&claimed, &seen),
                "bindings",
                "{name} fires with {seen:?}, not {claimed:?}"
            );
        }
        let is_lost = Formula::Enabled(vec![id]).reachable().negated();
        if graph.is_complete {
            let is_live = !graph.holds(&is_lost).contains(&true);
            ensure!(
                found.live != Some(!is_live),
                "live",
                "{name} is called live: {:?}",
                found.live
            );
            let is_counted = self.found.stop.is_none() && self.found.exact_colors;
            let agrees = if is_counted {
                found.fired == seen.len() as u64
            } else {
                found.fired == 0 || !seen.is_empty()
            };
            ensure!(
                agrees,
                "fired",
                "{name} fires with {} bindings, not {}",
                seen.len(),
                found.fired
            );
        }
        match &found.lost {
            Some(witness) => self.leads_to(witness, |graph| graph.holds(&is_lost), "a loss"),
            None => Ok(()),
        }
    }

    fn answer(&self, question: &Question, answer: &Answer) -> Outcome {
        let graph = self.graph;
        let is_decided = answer.verdict != Verdict::Unknown;
        ensure!(is_decided || self.found.stop.is_some(), "verdict", "{question:?} is left open");
        let is_wrong = match (question, answer.verdict) {
            (_, Verdict::Unknown) => false,
            (Question::Bound(places), Verdict::Bound(bound)) => {
                let most = u128::from(graph.most(places));
                bound < most || graph.is_complete && bound > most
            }
            (Question::Bound(_), verdict) => graph.is_complete || verdict != Verdict::Unbounded,
            (Question::Holds(formula), verdict) => {
                graph.verdict(formula).is_some_and(|it| verdict != it.into())
            }
        };
        ensure!(!is_wrong, "verdict", "{:?} is wrong for {question:?}", answer.verdict);
        let Some(witness) = &answer.witness else { return Ok(()) };
        let outermost =
            if let Question::Holds(formula) = question { outermost(formula) } else { None };
        match outermost {
            Some((Quantifier::Any, Temporal::Finally(goal))) if is_plain(goal) => {
                self.leads_to(witness, |it| it.holds(goal), "the goal")
            }
            Some((Quantifier::All, Temporal::Globally(kept))) if is_plain(kept) => {
                self.leads_to(witness, |it| it.holds(&kept.clone().negated()), "the failure")
            }
            _ => self.replay(witness).map(drop),
        }
    }
}
