//! Output arcs that rule out a binding, since their value does not exist.

use net::{Code, Item, Net, OutputArc};

use super::{Context, Diagnostic};

const LINT: Code = Code::OutOfRangeOutput;

pub(crate) fn about_output(net: &Net, output: OutputArc, message: String) -> Diagnostic {
    let diagnostic = Diagnostic::about(LINT, net, Item::Transition(output.transition), message);
    Diagnostic { span: net[output].site.whole, ..diagnostic }
}

pub(super) fn check(context: &Context<'_>, found: &mut Vec<Diagnostic>) {
    let Context { net, analysis, .. } = *context;
    // What could not be read lets any color come, and so would give false examples.
    if !context.is_on(LINT) || context.has_errors {
        return;
    }
    for id in net.transition_ids() {
        let (name, mut told) = (&net[id].name, Vec::new());
        for output in analysis.undefined_outputs(id) {
            let arc = &net[id].arcs[output.arc];
            let what = output.reason.map_or("is undefined".to_owned(), |it| net.explain(&it));
            let when = match output.binding.as_str() {
                "" => String::new(),
                binding => format!(" with {}", crate::signature::cut(binding.to_owned(), 90)),
            };
            let place = &net[arc.place].name;
            let message = format!("The arc to `{place}` {what}, so `{name}` cannot fire{when}.");
            let follows = told.contains(&(what.clone(), when.clone()));
            told.push((what, when));
            let diagnostic =
                about_output(net, OutputArc { transition: id, arc: output.arc }, message);
            found.push(Diagnostic { follows, ..diagnostic });
        }
    }
}
