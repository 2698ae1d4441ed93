//! The inner loops, vectorised for the processor found at run time.
//!
//! Every slice here is a whole number of [`LANES`] long, so that no loop has a scalar tail.

use pulp::{Arch, Simd, WithSimd};

/// A multiple of every vector width that `pulp` dispatches to.
const LANES: usize = 8;

/// The length to which a row of `len` numbers is padded with zeros.
pub(crate) fn padded(len: usize) -> usize {
    len.max(1).next_multiple_of(LANES)
}

/// Replaces each row `r` by `r − ⟨r, left⟩ right`, and writes `⟨r, probe⟩` of the new row to `out`.
pub(crate) fn update_rows(
    rows: &mut [f64],
    stride: usize,
    [left, right, probe]: [&[f64]; 3],
    out: &mut [f64],
) {
    Arch::new().dispatch(Update { rows, stride, left, right, probe, out });
}

/// Writes `⟨r, probe⟩` of each row `r` to `out`.
pub(crate) fn multiply_rows(rows: &[f64], stride: usize, probe: &[f64], out: &mut [f64]) {
    Arch::new().dispatch(Multiply { rows, stride, probe, out });
}

/// Adds `weight` times row `index` to `out`, for each `(index, weight)`.
pub(crate) fn combine_rows(rows: &[f64], stride: usize, terms: &[(usize, f64)], out: &mut [f64]) {
    Arch::new().dispatch(Combine { rows, stride, terms, out });
}

struct Update<'a> {
    rows: &'a mut [f64],
    stride: usize,
    left: &'a [f64],
    right: &'a [f64],
    probe: &'a [f64],
    out: &'a mut [f64],
}

impl WithSimd for Update<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let [left, right, probe] =
            [self.left, self.right, self.probe].map(|vector| S::as_simd_f64s(vector).0);
        let right_probe = dot(simd, right, probe);
        for (row, out) in self.rows.chunks_exact_mut(self.stride).zip(self.out) {
            let row = &mut S::as_mut_simd_f64s(row).0[..left.len()];
            let along = dot(simd, row, left);
            *out = dot(simd, row, probe) - along * right_probe;
            if along != 0.0 {
                add_multiple(simd, row, -along, right);
            }
        }
    }
}

struct Multiply<'a> {
    rows: &'a [f64],
    stride: usize,
    probe: &'a [f64],
    out: &'a mut [f64],
}

impl WithSimd for Multiply<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let probe = S::as_simd_f64s(self.probe).0;
        for (row, out) in self.rows.chunks_exact(self.stride).zip(self.out) {
            *out = dot(simd, &S::as_simd_f64s(row).0[..probe.len()], probe);
        }
    }
}

struct Combine<'a> {
    rows: &'a [f64],
    stride: usize,
    terms: &'a [(usize, f64)],
    out: &'a mut [f64],
}

impl WithSimd for Combine<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let len = self.out.len();
        let out = S::as_mut_simd_f64s(self.out).0;
        for &(index, weight) in self.terms {
            let row = &self.rows[index * self.stride..][..len];
            add_multiple(simd, out, weight, S::as_simd_f64s(row).0);
        }
    }
}

/// Two running sums hide the latency of the multiply-add.
#[inline(always)]
fn dot<S: Simd>(simd: S, a: &[S::f64s], b: &[S::f64s]) -> f64 {
    let (mut even, mut odd) = (simd.splat_f64s(0.0), simd.splat_f64s(0.0));
    let b = &b[..a.len()];
    let mut k = 0;
    while k + 1 < a.len() {
        even = simd.mul_add_e_f64s(a[k], b[k], even);
        odd = simd.mul_add_e_f64s(a[k + 1], b[k + 1], odd);
        k += 2;
    }
    if k < a.len() {
        even = simd.mul_add_e_f64s(a[k], b[k], even);
    }
    simd.reduce_sum_f64s(simd.add_f64s(even, odd))
}

#[inline(always)]
fn add_multiple<S: Simd>(simd: S, target: &mut [S::f64s], factor: f64, source: &[S::f64s]) {
    let factor = simd.splat_f64s(factor);
    for (target, &source) in target.iter_mut().zip(source) {
        *target = simd.mul_add_e_f64s(factor, source, *target);
    }
}
