//! Which tokens of a place are counted for one value of a key.

use net::{Net, PlaceId, SortId};
use smallvec::SmallVec;

/// A place has at most this many views of each key.
const MOST_VIEWS: usize = 8;

/// The tokens of a place whose components at some positions are those of the key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct View {
    pub(crate) place: PlaceId,
    /// Each with the index of the key's component that it equals. With none, it is the total.
    pub(crate) positions: SmallVec<[(usize, usize); 2]>,
    /// It counts one color.
    pub(super) is_whole: bool,
}

fn varying(net: &Net, place: PlaceId) -> Vec<(usize, SortId)> {
    let components = net.components(net[place].sort).into_iter().enumerate();
    components.filter(|&(_, sort)| net.scalar_size(sort) > Some(1)).collect()
}

/// No key, then each scalar sort.
pub(super) fn keys(net: &Net, places: &[PlaceId]) -> Vec<Vec<SortId>> {
    let sorts = places.iter().flat_map(|&place| varying(net, place)).map(|(_, sort)| vec![sort]);
    let mut keys: Vec<Vec<SortId>> = sorts.chain([Vec::new()]).collect();
    keys.sort_unstable();
    keys.dedup();
    keys
}

/// The key that is a whole color of a place of pairs.
pub(super) fn pair(net: &Net, place: PlaceId) -> Option<Vec<SortId>> {
    let mut sorts: Vec<SortId> = varying(net, place).into_iter().map(|(_, sort)| sort).collect();
    sorts.sort_unstable();
    (sorts.len() == 2).then_some(sorts)
}

/// Those of one place stand together, its total first.
pub(super) fn of_key(net: &Net, places: &[PlaceId], key: &[SortId]) -> Vec<View> {
    let of_place = |&place: &PlaceId| {
        let (components, mut all) =
            (varying(net, place), vec![SmallVec::<[(usize, usize); 2]>::new()]);
        for (index, &sort) in key.iter().enumerate() {
            for earlier in all.clone() {
                let free = components
                    .iter()
                    .filter(|&&(at, own)| own == sort && earlier.iter().all(|used| used.0 != at));
                all.extend(
                    free.map(|&(at, _)| earlier.iter().copied().chain([(at, index)]).collect()),
                );
            }
        }
        let width = components.len();
        let views = all.into_iter().take(MOST_VIEWS);
        views.map(move |positions| View { place, is_whole: positions.len() == width, positions })
    };
    places.iter().flat_map(of_place).collect()
}
