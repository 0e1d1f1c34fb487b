//! Cuts an unfolding into jobs of about equal cost.

use std::ops::Range;

use net::{PlaceId, TransitionId};

use crate::FlatNet;

/// The cost of a job, in nodes and arcs. Its bytes then fit a core's own cache.
pub(crate) const JOB_COST: u64 = 8192;

/// A part of the output, in which each P/T node of one kind appears once.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Section {
    Literal(&'static str),
    Places,
    /// The places again, for a format that lists markings apart.
    Markings,
    Transitions,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Subject {
    Literal(&'static str),
    /// The index after a place's last class is its summation place.
    Place(PlaceId),
    Marking(PlaceId),
    Transition(TransitionId),
}

/// Consecutive P/T nodes of one colored node.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) subject: Subject,
    pub(crate) indices: Range<u64>,
    /// How many P/T nodes of this section come before the colored node's first.
    pub(crate) base: u64,
    node_cost: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Job {
    pub(crate) runs: Vec<Run>,
    pub(crate) cost: u64,
}

/// An iterator of jobs, in the order of the output.
pub(crate) struct Plan {
    /// Last first.
    remaining: Vec<Run>,
}

impl Plan {
    pub(crate) fn new(flat: &FlatNet<'_>, sections: &[Section]) -> Plan {
        let (net, unfolding) = (flat.net(), flat.unfolding);
        let mut runs = Vec::new();
        for &section in sections {
            let mut base = 0_u64;
            let mut add = |subject, count, node_cost| {
                if count > 0 {
                    runs.push(Run { subject, indices: 0..count, base, node_cost });
                    base = base.wrapping_add(count);
                }
            };
            match section {
                Section::Literal(text) => add(Subject::Literal(text), 1, 1),
                Section::Places => {
                    net.place_ids().for_each(|id| add(Subject::Place(id), flat.slot_count(id), 1))
                }
                Section::Markings => {
                    net.place_ids().for_each(|id| add(Subject::Marking(id), flat.slot_count(id), 1))
                }
                Section::Transitions => net.transition_ids().for_each(|id| {
                    let cost = unfolding.arc_bound(id).saturating_add(1);
                    add(Subject::Transition(id), unfolding.transition_count(id), cost);
                }),
            }
        }
        runs.reverse();
        Plan { remaining: runs }
    }

    /// The cost of all jobs still to come.
    pub(crate) fn cost(&self) -> f64 {
        let cost = |run: &Run| (run.indices.end - run.indices.start) as f64 * run.node_cost as f64;
        self.remaining.iter().map(cost).sum()
    }
}

impl Iterator for Plan {
    type Item = Job;

    fn next(&mut self) -> Option<Job> {
        let mut job = Job::default();
        while let Some(run) = self.remaining.last_mut() {
            let room = JOB_COST.saturating_sub(job.cost) / run.node_cost;
            if room == 0 && job.cost > 0 {
                break;
            }
            let Range { start, end } = run.indices;
            let count = room.clamp(1, end - start);
            job.runs.push(Run { indices: start..start + count, ..*run });
            job.cost += count * run.node_cost;
            run.indices.start += count;
            if run.indices.is_empty() {
                self.remaining.pop();
            }
        }
        (job.cost > 0).then_some(job)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jobs_join_small_runs_split_long_ones_and_isolate_heavy_nodes() {
        let run = |count, node_cost| Run {
            subject: Subject::Literal(""),
            indices: 0..count,
            base: 0,
            node_cost,
        };
        let half = JOB_COST / 2;
        let mut remaining = vec![run(3, 1), run(4, half), run(2, 9 * JOB_COST), run(1, 1)];
        remaining.reverse();
        let jobs: Vec<Vec<(u64, u64)>> = Plan { remaining }
            .map(|job| job.runs.iter().map(|run| (run.indices.start, run.indices.end)).collect())
            .collect();
        let expected: [&[_]; 6] =
            [&[(0, 3), (0, 1)], &[(1, 3)], &[(3, 4)], &[(0, 1)], &[(1, 2)], &[(0, 1)]];
        assert_eq!(jobs, expected);
    }
}
