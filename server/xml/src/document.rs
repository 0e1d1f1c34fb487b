//! What a reader makes of a file of nets.

use std::sync::Arc;

use net::{Code, Net, Problem, Site, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many repeats of a refusal stay as its related positions.
const REPEATS: usize = 20;

/// If it has no net, it has a problem.
#[derive(Clone, Debug, Default)]
pub struct Document {
    pub nets: Vec<NetElement>,
    /// A problem belongs to the net whose element covers it; one outside every net concerns all.
    pub problems: Vec<Problem>,
    /// Every `<!-- ... -->`, in order.
    pub comments: Vec<Span>,
    /// The integers that a caller may give other values.
    pub constants: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct NetElement {
    pub net: Arc<Net>,
    pub site: Site,
}

impl Document {
    pub fn refused(problem: Problem) -> Document {
        Document { problems: vec![problem], ..Document::default() }
    }

    /// `problems` are those of this net. What it cannot have is said once, however often it occurs.
    pub fn add_net(&mut self, net: Net, site: Site, mut problems: Vec<Problem>) {
        problems.sort_by_key(|problem| problem.span);
        let mut refusals: FxHashMap<String, usize> = FxHashMap::default();
        for problem in problems {
            let mut first = self.problems.len();
            if problem.code == Code::Unsupported {
                first = *refusals.entry(problem.message.clone()).or_insert(first);
            }
            match self.problems.get_mut(first) {
                None => self.problems.push(problem),
                Some(Problem { related, .. }) if related.len() < REPEATS => {
                    related.push((problem.span, "here too".to_owned()));
                }
                Some(_) => {}
            }
        }
        self.nets.push(NetElement { net: Arc::new(net), site });
    }

    /// Puts the problems in order. `fault` is the first in the XML itself.
    pub fn finished(mut self, fault: Option<Problem>) -> Document {
        if let Some(fault) = fault {
            self.distrust(fault);
        }
        let mut seen = FxHashSet::default();
        self.problems.retain(|problem| seen.insert((problem.span, problem.message.clone())));
        self.problems.sort_by_key(|problem| problem.span);
        self
    }

    /// After a fault in the XML, other problems may be its echoes and any arc may be missing.
    fn distrust(&mut self, fault: Problem) {
        self.problems.clear();
        let in_a_net = self.nets.iter().any(|element| element.site.whole.covers(fault.span));
        for NetElement { net, site } in &mut self.nets {
            damage_all(Arc::make_mut(net));
            if in_a_net && !site.whole.covers(fault.span) {
                let message = "this net is in a file that is not well-formed XML";
                let related = vec![(fault.span, fault.message.clone())];
                self.problems.push(Problem {
                    related,
                    ..Problem::new(Code::SyntaxError, site.name, message)
                });
            }
        }
        self.problems.push(fault);
    }
}

pub fn damage_all(net: &mut Net) {
    net.places.iter_mut().for_each(|place| place.damaged = true);
    net.transitions.iter_mut().for_each(|transition| transition.damaged = true);
}
