//! What a solve is after, and so when it is done.

/// Costs are those of the instance, and `u128::MAX` stands for no plan.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Aim {
    /// A plan this near the bound, once the `fixed` cost of what is not in the instance is added to
    /// both, and both are rounded up to a `multiple`.
    Near { tolerance: Tolerance, multiple: u64, fixed: u64 },
    /// Any plan of at most this cost, or the proof that there is none.
    AtMost(u128),
}

/// How far above its bound a cost may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tolerance {
    Absolute(u128),
    /// This many `parts` of the bound in a `whole`.
    Relative {
        parts: u128,
        whole: u128,
    },
}

impl Aim {
    pub const OPTIMUM: Self = Self::near(Tolerance::NONE);

    pub const fn near(tolerance: Tolerance) -> Self {
        Self::Near { tolerance, multiple: 1, fixed: 0 }
    }

    /// The highest cost that would end the solve at this `bound`.
    pub fn target(self, bound: u128) -> u128 {
        match self {
            Self::Near { tolerance, multiple: 1, fixed: 0 } => tolerance.above(bound),
            Self::Near { tolerance, multiple, fixed } => {
                let (multiple, fixed) = (u128::from(multiple), u128::from(fixed));
                let least = bound.saturating_add(fixed).div_ceil(multiple).saturating_mul(multiple);
                tolerance.above(least) / multiple * multiple - fixed
            }
            Self::AtMost(cost) => cost,
        }
    }

    /// The highest cost of any interest.
    pub fn ceiling(self) -> Option<u128> {
        match self {
            Self::Near { .. } => None,
            Self::AtMost(cost) => Some(cost),
        }
    }

    pub fn is_met(self, cost: u128, bound: u128) -> bool {
        cost <= bound
            || (cost < u128::MAX && cost <= self.target(bound))
            || self.ceiling().is_some_and(|ceiling| bound > ceiling)
    }
}

impl Tolerance {
    pub const NONE: Self = Self::Absolute(0);

    /// The highest cost that is near enough to `bound`. Rounding only ever lowers it.
    pub fn above(self, bound: u128) -> u128 {
        bound.saturating_add(match self {
            Self::Absolute(cost) => cost,
            Self::Relative { parts, whole } => match bound.checked_mul(parts) {
                Some(product) => product / whole,
                None => (bound / whole).saturating_mul(parts),
            },
        })
    }
}
