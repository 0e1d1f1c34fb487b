//! Builds small projects, and shows what was read.

use net::{Evaluator, Net};

/// `Ring` wraps. `Line` does not, and its colors are `c5` to `c7`.
const DECLARATIONS: &str = "
    <color-class name='Ring' definition='circular r{1..3}'/>
    <color-class name='Line' definition='c{5..7}'/>
    <color-class name='Kind' definition='{a, b} is Low + {z}'/>
    <color-class name='Pair' definition='Ring * Kind'/>
    <color-var name='x' domain='Ring'/><color-var name='y' domain='Ring'/>
    <color-var name='c' domain='Line'/><color-var name='k' domain='Kind'/>
    <place name='ring' domain='Ring'/><place name='line' domain='Line'/>
    <place name='kind' domain='Kind'/><place name='pair' domain='Pair'/><place name='plain'/>";

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub fn project(nodes: &str, edges: &str) -> String {
    let page = format!("<nodes>{DECLARATIONS}{nodes}</nodes><edges>{edges}</edges>");
    format!("<project><gspn name='net'>{page}</gspn></project>")
}

/// The transition `t`, with one output arc.
pub fn with_arc(guard: &str, place: &str, weight: &str) -> String {
    let (guard, weight) = (escaped(guard), escaped(weight));
    project(
        &format!("<transition name='t' type='IMM' guard='{guard}'/>"),
        &format!("<arc tail='t' head='{place}' kind='OUTPUT' mult='{weight}'/>"),
    )
}

#[track_caller]
pub fn read(text: &str, overrides: &[(String, i64)]) -> Net {
    let document = cpnls_greatspn::read(text, overrides);
    assert_eq!(document.problems, []);
    Net::clone(&document.nets[0].net)
}

/// A line for each problem, with the text that it points at.
pub fn problems(text: &str) -> String {
    let line =
        |it: &net::Problem| format!("{} [{}] {}\n", it.code, &text[it.span.range()], it.message);
    cpnls_greatspn::read(text, &[]).problems.iter().map(line).collect()
}

/// Each binding of the first transition, with the tokens on each of its arcs.
pub fn bindings(net: &Net) -> String {
    let (evaluator, transition, mut found) =
        (Evaluator::new(net, u64::MAX), &net.transitions[0], vec![]);
    let variables = transition.variables();
    let mut visit = || {
        if transition.guard.as_ref().is_some_and(|it| evaluator.holds(it) != Ok(true)) {
            return Ok(());
        }
        let color = |&it: &net::VariableId| {
            net.color_name(net[it].sort, &evaluator.color(&net::Color::Variable(it)).unwrap())
        };
        let arc = |arc: &net::Arc| {
            let tokens = evaluator.tokens(&arc.tokens).unwrap().into_iter();
            let name = |color: &[u64]| net.color_name(net[arc.place].sort, color);
            tokens.map(|(color, count)| format!(" {count}'{}", name(&color))).collect::<String>()
        };
        let colors: Vec<String> = variables.iter().map(color).collect();
        let arcs: Vec<String> = transition.arcs.iter().map(arc).collect();
        found.push(format!("{}:{}", colors.join(","), arcs.join(" /")));
        Ok(())
    };
    evaluator.each_binding(&variables, &mut visit).unwrap();
    found.join("; ")
}
