//! The LP and its bounds against slow, obvious twins.

mod bounds;
mod enumeration;
mod jobs;
mod nodes;
