//! Which of the outputs that may leave their set really do.

use analysis::Analysis;
use explore::Verdict;
use firing::{Blocked, blocked_outputs};
use net::{Net, OutputArc, Span};

use super::trace::{Replay, named_values};
use super::{Context, Finding};
use crate::Diagnostic;
use crate::diagnostics::about_output;
use crate::signature::cut;
use crate::wording::{counted, fitting};

/// Those that the analysis does not rule out, and that the user would hear of.
pub(super) fn watched(
    net: &Net,
    analysis: Option<&Analysis>,
    tune: &dyn Fn(Diagnostic) -> Option<Diagnostic>,
) -> Vec<OutputArc> {
    let is_wanted = |&output: &OutputArc| tune(about_output(net, output, String::new())).is_some();
    let is_open = |&output: &OutputArc| !analysis.is_some_and(|it| it.is_always_defined(output));
    net.partial_outputs().filter(is_wanted).filter(is_open).collect()
}

/// Such as "`t` has its inputs with n = 2, but its arc to `p` gives 3, which is outside 0..2".
pub(super) fn blockage(net: &Net, blocked: &Blocked) -> String {
    let (name, place) =
        (&net[blocked.output.transition].name, &net[net[blocked.output].place].name);
    let with = match named_values(net, &blocked.values).to_string() {
        values if values.is_empty() => values,
        values => format!(" with {}", cut(values, 60)),
    };
    format!(
        "`{name}` has its inputs{with}, but its arc to `{place}` {}",
        net.explain(&blocked.reason)
    )
}

impl Context<'_> {
    fn outputs_with(
        &self,
        verdict: Verdict,
    ) -> impl Iterator<Item = (OutputArc, &explore::Answer)> {
        let answers = self.outputs.iter().copied().zip(&self.outcome.outputs);
        answers.filter(move |(_, answer)| answer.verdict == verdict)
    }

    pub(super) fn blocking_outputs(&self) -> impl Iterator<Item = OutputArc> {
        self.outputs_with(Verdict::True).map(|(output, _)| output)
    }

    /// The arcs of which more is known than the first diagnostics say.
    pub(super) fn settled_outputs(&self) -> Vec<Span> {
        let settled = self.outputs_with(Verdict::True).chain(self.outputs_with(Verdict::False));
        settled.map(|(output, _)| self.net[output].site.whole).collect()
    }

    /// `told` are those that a deadlock's message has.
    pub(super) fn output_findings(&self, told: &[OutputArc]) -> Vec<Finding> {
        let mut earlier = Vec::new();
        let findings = self.outputs_with(Verdict::True).map(|(output, answer)| {
            let replay = answer.witness.as_ref().and_then(|witness| self.tracer.replay(witness));
            let diagnostic =
                about_output(self.net, output, self.output_message(output, replay.as_deref()));
            let cause = (output.transition, &answer.witness);
            let follows = told.contains(&output) || earlier.contains(&cause);
            earlier.push(cause);
            self.traced(Diagnostic { follows, ..diagnostic }, replay.as_deref())
        });
        findings.collect()
    }

    fn output_message(&self, output: OutputArc, replay: Option<&Replay>) -> String {
        let net = self.net;
        let (name, place) = (&net[output.transition].name, &net[net[output].place].name);
        let plain = format!(
            "`{name}` gets its inputs, but cannot fire: its arc to `{place}` is undefined."
        );
        let Some(Replay { trace, end }) = replay else { return plain };
        let when = match trace.steps.len() {
            0 => "At the start".to_owned(),
            steps => format!("After {}", counted(steps, "step")),
        };
        let blocked = blocked_outputs(net, end, &[output]).pop().into_iter();
        let wordings = blocked.flat_map(|it| [it.clone(), Blocked { values: Vec::new(), ..it }]);
        fitting(
            wordings
                .map(|it| format!("{when} {}, so it cannot fire.", blockage(net, &it)))
                .chain([plain]),
        )
    }
}
