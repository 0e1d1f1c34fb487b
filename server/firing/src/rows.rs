//! Many short lists in one allocation.

use std::ops::Index;

/// It holds fewer than 2^32 items.
#[derive(Clone)]
pub struct Rows<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Rows<T> {
    fn default() -> Rows<T> {
        Rows { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Rows<T> {
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// Room for so many rows, and as many items, in all.
    pub fn reserve(&mut self, count: usize) {
        self.starts.reserve(count.saturating_sub(self.starts.len()));
        self.items.reserve(count.saturating_sub(self.items.len()));
    }

    #[inline]
    pub fn push(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.starts.push(self.items.len() as u32);
    }

    /// To the row after the last, which does not count until it is ended.
    #[inline]
    pub fn add_to_open_row(&mut self, items: impl Iterator<Item = T>) {
        self.items.extend(items);
    }

    /// The index of a row's first item.
    pub fn start_of(&self, row: u32) -> usize {
        self.starts[row as usize] as usize
    }

    /// The row that has the item with this index.
    pub fn row_of(&self, index: usize) -> u32 {
        self.starts.partition_point(|&start| start as usize <= index) as u32 - 1
    }

    /// Ends a row before the item with this index, which is not in an earlier row.
    #[inline]
    pub fn end_row_at(&mut self, index: usize) {
        self.starts.push(index as u32);
    }
}

impl<T: Copy + Default> Rows<T> {
    /// Puts each item in the row that comes with it.
    pub fn grouped(rows: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Rows<T> {
        let mut starts = vec![0u32; rows + 2];
        pairs.clone().for_each(|(row, _)| starts[row as usize + 2] += 1);
        (2..starts.len()).for_each(|row| starts[row] += starts[row - 1]);
        let mut items = vec![T::default(); starts[rows + 1] as usize];
        pairs.for_each(|(row, item)| {
            let next = &mut starts[row as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        Rows { starts, items }
    }
}

impl<T> Index<u32> for Rows<T> {
    type Output = [T];

    #[inline]
    fn index(&self, row: u32) -> &[T] {
        &self.items[self.starts[row as usize] as usize..self.starts[row as usize + 1] as usize]
    }
}
