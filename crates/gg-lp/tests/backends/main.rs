//! One suite for every backend that is compiled in.

mod column_generation;
mod contract;
mod lp;
mod random;

use gg_lp::BackendKind;
use gg_lp::backend::Backend;

/// A new solver of each kind that is compiled in.
fn backends() -> impl Iterator<Item = Box<dyn Backend>> {
    BackendKind::available().map(|kind| kind.create().expect("the kind is available"))
}
