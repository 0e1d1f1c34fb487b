//! Counts the tokens of a colored place in a packed marking, without unpacking it.

use firing::Rows;
use net::PlaceId;

use super::FlatNet;
use super::layout::Layout;

/// The bits of a word that each stand for `1 << power` tokens.
#[derive(Clone, Copy)]
struct Plane {
    word: u32,
    power: u32,
    mask: u64,
}

pub(super) struct Totals(Rows<Plane>);

impl Totals {
    pub(super) fn new(net: &FlatNet, layout: &Layout) -> Totals {
        let mut rows = Rows::default();
        for place in (0..net.initial_totals.len() as u32).map(PlaceId) {
            let own = net.cells_of(place);
            let fields = &layout.fields[own.start as usize..own.end as usize];
            rows.push(fields.chunk_by(|left, right| left.word == right.word).flat_map(|fields| {
                let planes = (0..u64::BITS - 1).map(|power| {
                    let bits = fields.iter().map(|field| (1 << power) << field.shift & field.mask);
                    Plane { word: fields[0].word, power, mask: bits.fold(0, |all, bit| all | bit) }
                });
                planes.take_while(|plane| plane.mask != 0)
            }));
        }
        Totals(rows)
    }

    #[inline]
    pub(super) fn of(&self, place: PlaceId, marking: &[u64]) -> u128 {
        let count = |plane: &Plane| (marking[plane.word as usize] & plane.mask).count_ones();
        self.0[place.0].iter().map(|plane| u128::from(count(plane)) << plane.power).sum()
    }
}
