//! Reading packing jobs from files, and writing their plans as reports.
//!
//! This is a part of `bp-driver`, and only what that crate re-exports is promised to stay.

pub mod input;
pub mod report;
