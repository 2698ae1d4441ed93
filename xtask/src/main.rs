//! Benchmarks and checks for the workspace.

fn main() {}
