//! A queue of indices that holds each at most once.

use std::collections::VecDeque;

pub(crate) struct Worklist {
    queue: VecDeque<usize>,
    queued: Vec<bool>,
}

impl Worklist {
    /// An empty queue for indices below `bound`.
    pub(crate) fn new(bound: usize) -> Worklist {
        Worklist { queue: VecDeque::new(), queued: vec![false; bound] }
    }

    pub(crate) fn push(&mut self, index: usize) {
        if !std::mem::replace(&mut self.queued[index], true) {
            self.queue.push_back(index);
        }
    }

    pub(crate) fn pop(&mut self) -> Option<usize> {
        self.queue.pop_front().inspect(|&index| self.queued[index] = false)
    }
}

impl Extend<usize> for Worklist {
    fn extend<T: IntoIterator<Item = usize>>(&mut self, indices: T) {
        indices.into_iter().for_each(|index| self.push(index));
    }
}
