//! The paper's figures and lemmas, with each deficiency computed by a flow.

mod figures;
mod flow;
mod graphs;
mod inputs;
mod intervals;
mod random;
mod steps;
