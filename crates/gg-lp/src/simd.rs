//! Run-time choice of the instruction set.

/// Runs `work`, compiled for the widest SIMD that this processor has.
///
/// Only what is inlined into the closure benefits, so it and its callees are `#[inline(always)]`.
/// The `FnOnce` bound matters: any other closure is called through a shim that is not inlined.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}
