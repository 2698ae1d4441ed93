//! Sparse vectors stored end to end, and the dense kernels of the simplex.

/// One nonzero. Packed, because the inner loops are bound by memory traffic.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub(super) struct Entry {
    pub value: f64,
    pub index: u32,
}

/// A list of sparse vectors: a matrix by columns or by rows.
#[derive(Clone, Debug)]
pub(super) struct Lines {
    starts: Vec<usize>,
    entries: Vec<Entry>,
}

impl Entry {
    #[inline(always)]
    pub fn new(index: usize, value: f64) -> Self {
        Self { value, index: index as u32 }
    }

    #[inline(always)]
    pub fn at(self) -> usize {
        self.index as usize
    }
}

impl Default for Lines {
    fn default() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }
}

impl Lines {
    pub fn clear(&mut self) {
        self.starts.truncate(1);
        self.entries.clear();
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn nonzeros(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub fn line(&self, index: usize) -> &[Entry] {
        &self.entries[self.starts[index]..self.starts[index + 1]]
    }

    pub fn push(&mut self, entries: impl IntoIterator<Item = Entry>) {
        self.entries.extend(entries);
        self.starts.push(self.entries.len());
    }

    /// Replaces each index `i` by `map[i]`.
    pub fn renumber(&mut self, map: &[usize]) {
        for entry in &mut self.entries {
            entry.index = map[entry.at()] as u32;
        }
    }

    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let (mut lines, mut end, mut from) = (0, 0, 0);
        for index in 0..self.len() {
            let to = self.starts[index + 1];
            if keep(index) {
                self.entries.copy_within(from..to, end);
                end += to - from;
                lines += 1;
                self.starts[lines] = end;
            }
            from = to;
        }
        self.starts.truncate(lines + 1);
        self.entries.truncate(end);
    }

    /// Becomes the transpose of `source`, with index `i` of the source as line `line_of(i)`.
    pub fn transpose(&mut self, source: &Self, lines: usize, line_of: impl Fn(usize) -> usize) {
        self.starts.clear();
        self.starts.resize(lines + 2, 0);
        for entry in &source.entries {
            self.starts[line_of(entry.at()) + 2] += 1;
        }
        for line in 2..lines + 2 {
            self.starts[line] += self.starts[line - 1];
        }
        self.entries.resize(source.entries.len(), Entry::default());
        for index in 0..source.len() {
            for entry in source.line(index) {
                let next = &mut self.starts[line_of(entry.at()) + 1];
                self.entries[*next] = Entry::new(index, entry.value);
                *next += 1;
            }
        }
        self.starts.pop();
    }
}

/// `target -= factor * source`.
#[inline(always)]
pub(super) fn subtract(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target -= factor * source;
    }
}

/// `target -= factor * source`, for a sparse source.
#[inline(always)]
pub(super) fn subtract_sparse(target: &mut [f64], factor: f64, source: &[Entry]) {
    for entry in source {
        target[entry.at()] -= factor * entry.value;
    }
}

/// A dot product summed in eight fixed lanes, so that it is the same with any SIMD width.
#[inline(always)]
pub(super) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let (left, left_rest) = left.as_chunks::<8>();
    let (right, right_rest) = right.as_chunks::<8>();
    let mut lanes = [0.0; 8];
    for (left, right) in left.iter().zip(right) {
        for lane in 0..8 {
            lanes[lane] += left[lane] * right[lane];
        }
    }
    let rest: f64 = left_rest.iter().zip(right_rest).map(|(a, b)| a * b).sum();
    let [a, b, c, d, e, f, g, h] = lanes;
    ((a + e) + (c + g)) + ((b + f) + (d + h)) + rest
}

/// The products of one sparse vector with `N` interleaved dense ones.
#[inline(always)]
pub(super) fn dot_sparse<const N: usize>(sparse: &[Entry], dense: &[[f64; N]]) -> [f64; N] {
    let mut sums = [0.0; N];
    for entry in sparse {
        let values = dense[entry.at()];
        for lane in 0..N {
            sums[lane] += entry.value * values[lane];
        }
    }
    sums
}
