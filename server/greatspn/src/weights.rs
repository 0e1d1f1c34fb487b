//! Rules out negative weights, such as that of `<x> - <y>` where `x` is not `y`.

use net::{Code, Condition, Evaluator, Guard, Term, Undefined};
use xml::quoted;

use crate::reader::{Reader, Result};

/// How many steps the search for a negative weight may take on one expression.
const SEARCH: u64 = 200_000;

impl Reader<'_> {
    /// Looks for a binding that passes `guard` and has a negative weight.
    pub fn check_weights(&mut self, guard: Option<&Condition>, needs: &[Condition]) -> Result<()> {
        let conjuncts = match guard.map(|it| (it, &it.guard)) {
            Some((_, Guard::And(parts))) => &parts[..],
            other => other.map_or(&[][..], |(whole, _)| std::slice::from_ref(whole)),
        };
        for need in needs {
            // Most needs hold for any binding, which takes fewer variables to see.
            let fault =
                self.negative_weight(&[], need).and_then(|_| self.negative_weight(conjuncts, need));
            if let Some(fault) = fault {
                let advice = match need.guard {
                    Guard::Numbers(..) => "use `Max[0, ...]`",
                    _ => "subtract inside the tuple, as in `<x - y>`",
                };
                let message = format!(
                    "{fault}, and a negative weight has no meaning; to stop at zero, {advice}"
                );
                return Err(self.report.error(Code::NegativeWeight, need.span, message));
            }
        }
        Ok(())
    }

    fn negative_weight(&mut self, guard: &[Condition], need: &Condition) -> Option<String> {
        let mut variables = Vec::new();
        for condition in guard.iter().chain([need]) {
            Term::from(condition).visit_variables(&mut |variable| variables.push(variable));
        }
        variables.sort_unstable();
        variables.dedup();
        let (net, steps) = (&self.net, self.steps.min(SEARCH));
        let (evaluator, mut tried, mut witness) = (Evaluator::new(net, steps), 0, None);
        let search = evaluator.each_binding(&variables, &mut || {
            tried += 1;
            let holds = |condition| match evaluator.holds(condition) {
                Err(Undefined::Exhausted) => Err(Undefined::Exhausted),
                value => Ok(value.ok()),
            };
            for part in guard {
                if holds(part)? != Some(true) {
                    return Ok(());
                }
            }
            if holds(need)? != Some(false) {
                return Ok(());
            }
            let value = |&variable: &net::VariableId| {
                let color = evaluator.color(&net::Color::Variable(variable)).unwrap_or_default();
                format!("{} = {}", net[variable].name, net.color_name(net[variable].sort, &color))
            };
            witness = Some(variables.iter().take(4).map(value).collect::<Vec<_>>().join(", "));
            Err(Undefined::Exhausted)
        });
        self.steps -= if search.is_err() && witness.is_none() { steps } else { tried.min(steps) };
        match witness {
            Some(binding) if binding.is_empty() => Some("this is below zero".to_owned()),
            Some(binding) => Some(format!("this is below zero for {}", quoted(&binding))),
            None => search
                .err()
                .map(|_| "this may be below zero, with too many bindings to tell".to_owned()),
        }
    }
}
