//! The rows of tag and slot values. Threads share a row until one of them writes to it.

use super::growth::reserve_within;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct HistoryId(u32);

/// A value of 0 means "unset". Positions are stored as `Slots::encode` gives them.
pub(crate) struct Histories {
    columns: usize,
    /// The most rows that the program's threads can hold at once.
    most_rows: usize,
    values: Vec<u64>,
    /// How many threads hold each row. Those that none holds are listed in `free`.
    owners: Vec<u32>,
    free: Vec<HistoryId>,
}

impl Histories {
    pub fn new(columns: usize, most_rows: usize) -> Self {
        Self { columns, most_rows, values: Vec::new(), owners: Vec::new(), free: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.values.clear();
        self.owners.clear();
        self.free.clear();
    }

    pub fn heap_size(&self) -> usize {
        size_of::<u64>() * self.values.capacity()
            + size_of::<u32>() * self.owners.capacity()
            + size_of::<HistoryId>() * self.free.capacity()
    }

    #[inline]
    pub fn row(&self, id: HistoryId) -> &[u64] {
        &self.values[id.0 as usize * self.columns..][..self.columns]
    }

    /// Every owner of the row sees the change.
    #[inline]
    pub fn shared_row(&mut self, id: HistoryId) -> &mut [u64] {
        &mut self.values[id.0 as usize * self.columns..][..self.columns]
    }

    /// First moves the caller to a copy if the row has other owners.
    #[inline]
    pub fn own_row(&mut self, id: &mut HistoryId) -> &mut [u64] {
        if self.owners[id.0 as usize] > 1 {
            self.owners[id.0 as usize] -= 1;
            let from = id.0 as usize * self.columns;
            *id = self.allocate();
            self.values.copy_within(from..from + self.columns, id.0 as usize * self.columns);
        }
        self.shared_row(*id)
    }

    pub fn blank(&mut self) -> HistoryId {
        let id = self.allocate();
        self.shared_row(id).fill(0);
        id
    }

    #[inline]
    pub fn share(&mut self, id: HistoryId) {
        debug_assert!(self.owners[id.0 as usize] > 0, "a free row has no history to share");
        self.owners[id.0 as usize] += 1;
    }

    #[inline]
    pub fn release(&mut self, id: HistoryId) {
        self.owners[id.0 as usize] -= 1;
        if self.owners[id.0 as usize] == 0 {
            self.free.push(id);
        }
    }

    #[inline]
    fn allocate(&mut self) -> HistoryId {
        if let Some(id) = self.free.pop() {
            self.owners[id.0 as usize] = 1;
            return id;
        }
        let most_values = self.most_rows.saturating_mul(self.columns);
        reserve_within(&mut self.values, self.columns, most_values);
        self.values.resize(self.values.len() + self.columns, 0);
        self.owners.push(1);
        HistoryId(self.owners.len() as u32 - 1)
    }
}
