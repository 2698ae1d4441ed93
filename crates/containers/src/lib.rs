//! Two-stage packing.
