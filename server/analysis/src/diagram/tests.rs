use super::*;
use crate::Count;

fn store() -> Store {
    Store::new(&Cancellation::default(), u64::MAX)
}

/// Two fields of one size, interleaved and apart, in both orders.
fn layouts(size: u64) -> [[Field; 2]; 4] {
    let at = |block, slot| Field::new(block, slot, size);
    [[at(0, 0), at(0, 1)], [at(0, 1), at(0, 0)], [at(0, 0), at(1, 0)], [at(1, 0), at(0, 0)]]
}

fn pairs(size: u64) -> impl Iterator<Item = [u64; 2]> {
    (0..size).flat_map(move |x| (0..size).map(move |y| [x, y]))
}

#[test]
fn differences_match_arithmetic_in_every_layout() {
    let store = store();
    for fields in layouts(11) {
        for (first, last) in [(0, 0), (3, 3), (-4, 2), (i64::MIN, -1), (5, i64::MAX), (2, 1)] {
            let set = store.difference(fields[0], fields[1], first, last);
            for [x, y] in pairs(11) {
                let expected = (first..=last).contains(&(x as i64 - y as i64));
                assert_eq!(store.contains(set, &fields, &[x, y]), expected);
            }
        }
    }
}

#[test]
fn renaming_reorders() {
    let store = store();
    let less = |[x, y]: [Field; 2]| store.difference(x, y, i64::MIN, -2);
    for from in layouts(13) {
        for to in layouts(13) {
            assert_eq!(store.rename(less(from), &from, &to), less(to));
        }
    }
}

#[test]
fn counts_pass_128_bits() {
    let store = store();
    let fields: Vec<Field> = (0..3).map(|slot| Field::new(0, slot, 10u64.pow(18))).collect();
    let same = store.difference(fields[0], fields[1], 0, 0);
    let unequal = store.without(store.domain(&fields), same);
    let ten = Count::from(10u8);
    assert_eq!(store.count(unequal, &fields), ten.pow(54) - ten.pow(36));
}

#[test]
fn layers_number_every_member_once() {
    let store = store();
    for fields in layouts(6) {
        let same = store.difference(fields[0], fields[1], 0, 0);
        let set = store.without(store.domain(&fields), same);
        let layers = Layers::new(&store, set, &fields);
        let (mut values, mut path) = ([0; 2], Vec::new());
        layers.seek(0, &mut values, &mut path);
        for rank in 0..30 {
            assert!(values[0] != values[1] && values.iter().all(|&value| value < 6));
            assert_eq!(layers.rank(&values), rank);
            let mut sought = [0; 2];
            layers.seek(rank, &mut sought, &mut Vec::new());
            assert_eq!(sought, values);
            layers.step(&mut values, &mut path);
        }
    }
}

#[test]
fn an_exhausted_attempt_leaves_no_trace() {
    let store = store();
    let [x, y] = layouts(1 << 10)[2];
    assert_eq!(store.attempt(50, || store.difference(x, y, 0, 0)), Err(Stop::Budget));
    assert_eq!(store.count(store.difference(x, y, 0, 0), &[x, y]), Count::from(1u32 << 10));
}

#[test]
fn overflow_is_reported() {
    let store = store();
    let field = Field::new(0, 0, 4);
    let sum = || store.sum(store.constant(i64::MAX / 2), &[field]);
    assert_eq!(store.attempt(1000, sum), Err(Stop::Overflow));
}
