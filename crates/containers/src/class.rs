//! Size classes: with `σ` a power of two, the class of `σ` holds the sizes in `(σ/2, σ]`.

/// The sizes in `(σ/2, σ]` of a bin, where `σ = 2^-index`. Classes of larger sizes sort first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SizeClass(u32);

impl SizeClass {
    /// The class of `σ = 2^-index`.
    pub const fn new(index: u32) -> Self {
        Self(index)
    }

    /// The class of `size`, which is taken to lie between 1 and `capacity`.
    pub fn of(size: u64, capacity: u64) -> Self {
        Self((capacity / size.max(1)).max(1).ilog2())
    }

    /// `log₂(1/σ)`.
    pub const fn index(self) -> u32 {
        self.0
    }

    /// `σ`: the largest size in the class, as a share of the bin.
    pub fn sigma(self) -> f64 {
        self.sigma_to(1.0)
    }

    /// `σ` to the power of `exponent`.
    pub fn sigma_to(self, exponent: f64) -> f64 {
        (-f64::from(self.0) * exponent).exp2()
    }
}
