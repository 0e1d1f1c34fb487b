//! Rates, time and priorities, in labels, attributes and `<toolspecific>`. Rates and time are
//! left out.

use std::borrow::Cow;

use net::Span;
use xml::Rank;

use super::labels;
use super::reader::Reader;
use crate::tags::{Node, Tag};

type Setting<'t> = (Cow<'t, str>, Span);

/// What an attribute says, or else a label of the same name.
fn setting<'t>(node: Node<'t>, name: &str) -> Option<Setting<'t>> {
    match node.attribute(name) {
        Some(attribute) => Some((attribute.value.into(), attribute.span)),
        None => node.child_named(name).map(labels::text),
    }
}

fn is_number(text: &str, number: f64) -> bool {
    text.parse() == Ok(number)
}

/// Whether it is an interval or an invariant of TAPAAL, such as `[2,5]:1` or `<= 3`.
pub fn is_time_bound(text: &str) -> bool {
    text.starts_with('<') || text.starts_with(['[', '(']) && text.contains(',')
}

fn bounds_nothing(text: &str) -> bool {
    // A transport arc has the number of its pair after a colon.
    let bound = text.split(':').next().unwrap_or(text).replace(' ', "");
    matches!(bound.as_str(), "" | "0" | "<inf" | "[0,inf)" | "[0,inf]" | "[0,w[")
}

impl<'t> Reader<'t> {
    /// For any node or arc.
    pub fn note_time(&mut self, node: Node<'t>) {
        let mut bounds = Vec::new();
        for (name, attribute) in node.attributes() {
            match name {
                "invariant" | "interval" => bounds.push((attribute.value.into(), attribute.span)),
                "inscription" if is_time_bound(attribute.value) => {
                    bounds.push((attribute.value.into(), attribute.span));
                }
                "urgent" if attribute.value == "true" => {
                    self.omissions.time(attribute.span, "this urgency");
                }
                _ => {}
            }
        }
        for label in node.children() {
            match label.tag() {
                Tag::PlainInscription => {
                    bounds
                        .extend(Some(labels::text(label)).filter(|(text, _)| is_time_bound(text)));
                }
                Tag::Timing => match label.name() {
                    "rate" | "timed" | "priority" | "prioritylabel" => {}
                    "colorinvariant" | "colorinterval" => {
                        let inner = label.child(Tag::PlainInscription);
                        bounds.extend(inner.and_then(|inner| setting(inner, "inscription")));
                    }
                    _ if label.children().all(|child| child.tag() == Tag::Text) => {
                        bounds.push(labels::text(label));
                    }
                    _ => self.omissions.time(label.name_span(), "this delay"),
                },
                _ => {}
            }
        }
        if let Some((_, span)) = bounds.into_iter().find(|(text, _)| !bounds_nothing(text)) {
            self.omissions.time(span, "this bound");
        }
    }

    /// Notes its rate and its rank among the transitions.
    pub fn note_timing(&mut self, transition: Node<'t>) {
        if let Some(project) = &self.project {
            // TAPAAL saves a `priority` and a distribution in every project, but reads only the
            // distribution, and only in a stochastic one.
            match transition.attribute("distribution").filter(|_| project.is_stochastic) {
                Some(kind) if kind.value == "exponential" => self.omissions.rates(kind.span),
                Some(kind) => self.omissions.time(kind.span, "this distribution"),
                None => {}
            }
            return;
        }
        let mut rank = Rank::PLAIN;
        let rate = setting(transition, "rate");
        // PIPE's timed transitions have no priority, and its others have their weight as the rate.
        if let Some((_, span)) = setting(transition, "timed").filter(|(value, _)| *value == "true")
        {
            rank.immediate = false;
            match rate {
                Some((_, span)) => self.omissions.rates(span),
                None => self.omissions.delay(span, "this transition's delay"),
            }
        } else {
            if let Some((_, span)) = rate.filter(|(text, _)| !is_number(text, 1.0)) {
                self.omissions.rates(span);
            }
            self.note_priority(priority(transition), &mut rank);
        }
        for tool in transition.asides().filter(|aside| aside.tag() == Tag::ToolSpecific) {
            self.note_distribution(tool, &mut rank);
            self.note_simulation_time(tool);
        }
        self.omissions.rank(rank);
    }

    fn note_priority(&mut self, priority: Option<Setting<'t>>, rank: &mut Rank) {
        let Some((text, span)) = priority.filter(|(text, _)| !text.is_empty()) else { return };
        match text.parse() {
            Ok(priority) => rank.priority = priority,
            Err(_) => self.omissions.computed_priority(span),
        }
    }

    /// The stochastic nets of ProM and pm4py.
    fn note_distribution(&mut self, tool: Node<'t>, rank: &mut Rank) {
        let property = |key: &str| {
            let has_key = |node: &Node<'t>| node.attribute("key").is_some_and(|it| it.value == key);
            let found = tool.children().find(has_key).or_else(|| tool.child_named(key))?;
            let holder = found.child_named("text").or(found.child_named("value")).unwrap_or(found);
            Some((holder.text(), holder.content_span()))
        };
        if let Some((kind, span)) = property("distributionType") {
            match kind.to_ascii_uppercase().as_str() {
                "" | "UNDEFINED" | "IMMEDIATE" => {}
                timed => {
                    rank.immediate = false;
                    match timed {
                        "EXPONENTIAL" => self.omissions.rates(span),
                        _ => self.omissions.delay(span, "this distribution"),
                    }
                }
            }
        }
        self.note_priority(property("priority"), rank);
        if let Some((_, span)) = property("weight").filter(|(text, _)| !is_number(text, 1.0)) {
            self.omissions.rates(span);
        }
    }

    /// WoPeD and Yasper have mean durations for their simulators. No firing waits for them.
    fn note_simulation_time(&mut self, tool: Node<'t>) {
        let yasper = || tool.child_named("processingTime")?.child_named("mean")?.first_child();
        if let Some(mean) = tool.child_named("time").or_else(yasper)
            && mean.text().parse().is_ok_and(|mean: f64| mean > 0.0)
        {
            self.omissions.rates(mean.content_span());
        }
    }
}

/// Symmetric nets with priorities hold a term, which is mostly a number.
fn priority(transition: Node<'_>) -> Option<Setting<'_>> {
    let label = transition.child_named("priority").or(transition.child_named("prioritylabel"));
    match label.and_then(|label| label.child(Tag::Structure)?.first_child()) {
        Some(term) if term.tag() == Tag::Number => setting(term, "value"),
        Some(term) => Some((term.name().into(), term.name_span())),
        None => label.map(labels::text).or_else(|| setting(transition, "priority")),
    }
}
