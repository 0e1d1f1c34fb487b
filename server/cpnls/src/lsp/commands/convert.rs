//! `cpnls.convert`: to `.cpnet`, or from it to colored PNML.

use std::io::Write;

use serde_json::json;

use super::job::{Job, Outcome};
use super::refusal;
use super::target::{self, Target};

pub(super) fn run(job: &mut Job) -> Outcome {
    let writes_cpnet = job.document().format().other() == reports::Format::Cpnet;
    let (net, snapshot) = (job.faithful_net(writes_cpnet)?, job.snapshot.clone());
    let document = snapshot.document();
    // A file of this name may well be somebody's source.
    let target = Target::new(job, net, document.format().other().extension(), false)?;
    let text =
        reports::convert(document, net).map_err(|problem| refusal::unsupported(problem.message))?;
    let mut file = target.create()?;
    file.write_all(text.as_bytes()).map_err(|error| refusal::io(&target.path, &error))?;
    target::commit(job, vec![(&target, file)])?;
    job.warnings.extend(document.conversion_notes(net).into_iter().map(|(_, note)| note));
    Ok((json!({"uri": target.uri}), format!("Wrote {}", target.path.display())))
}
