//! Joins the drawings of a net's pages into one.

use std::collections::BTreeMap;

use net::{Drawing, Item, Point};

use crate::Attribute;

const GAP: f64 = 120.0;

/// Where each node is on its page. Pages have coordinates of their own, so they are stacked.
#[derive(Default)]
pub struct Sheets {
    pages: BTreeMap<u32, Vec<(Item, f64, f64)>>,
}

impl Sheets {
    /// A coordinate, unless it is no number that a drawing could have.
    pub fn coordinate(attribute: Option<Attribute<'_>>) -> Option<f64> {
        attribute?.value.parse().ok().filter(|value: &f64| value.abs() < 1e7)
    }

    /// Pages are drawn in the order of their numbers. A node stays where it is first drawn.
    pub fn draw(&mut self, page: u32, node: Item, x: f64, y: f64) {
        self.pages.entry(page).or_default().push((node, x, y));
    }

    pub fn finish(self, drawing: &mut Drawing) {
        let mut next_top = None;
        for nodes in self.pages.into_values() {
            let heights = nodes.iter().map(|&(_, _, y)| y);
            let top = heights.clone().fold(f64::MAX, f64::min);
            let shift = next_top.map_or(0.0, |next_top: f64| next_top - top);
            next_top = Some(heights.fold(top, f64::max) + shift + GAP);
            for (node, x, y) in nodes {
                let point = Point { x: x.round() as i32, y: (y + shift).round() as i32 };
                match node {
                    Item::Place(id) => _ = drawing.places.entry(id).or_insert(point),
                    Item::Transition(id) => _ = drawing.transitions.entry(id).or_insert(point),
                    _ => {}
                }
            }
        }
    }
}
