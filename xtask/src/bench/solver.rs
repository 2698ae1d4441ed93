//! The contestants: `binpack` with one method and backend, or the peer.

use std::fmt;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::args::{Args, name_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", tag = "program")]
pub enum Solver {
    Binpack(Variant),
    PackingSolver,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Variant {
    pub method: Method,
    /// `None` for a method that solves no LP.
    pub backend: Option<Backend>,
    pub skip_rounding: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    Auto,
    HobergRothvoss,
    KarmarkarKarp,
    FloorBfd,
    RandomRounding,
    Ffd,
    Bfd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Backend {
    Simplex,
    Clarabel,
    Highs,
}

/// Every solver that `args` ask for, on the backends at hand.
pub fn lineup(args: &Args, backends: &[Backend]) -> Vec<Solver> {
    let mut solvers = Vec::new();
    let mut enter = |method, backend, skip_rounding| {
        let solver = Solver::Binpack(Variant { method, backend, skip_rounding });
        if !solvers.contains(&solver) {
            solvers.push(solver);
        }
    };
    for &method in args.methods() {
        if method.solves_lp() {
            backends.iter().for_each(|&backend| enter(method, Some(backend), false));
        } else {
            enter(method, None, false);
        }
    }
    if args.without_rounding {
        backends.iter().for_each(|&backend| enter(Method::Auto, Some(backend), true));
    }
    solvers.extend(args.peer.then_some(Solver::PackingSolver));
    solvers
}

impl Solver {
    /// `None` for the peer.
    pub fn variant(self) -> Option<Variant> {
        match self {
            Self::Binpack(variant) => Some(variant),
            Self::PackingSolver => None,
        }
    }
}

impl Variant {
    /// The options of `binpack solve` that pick it.
    pub fn arguments(self) -> Vec<String> {
        let mut arguments = vec![format!("--method={}", name_of(&self.method))];
        arguments.extend(self.backend.map(|backend| format!("--backend={backend}")));
        arguments.extend(self.skip_rounding.then(|| "--skip-rounding".to_owned()));
        arguments
    }
}

impl Method {
    pub fn solves_lp(self) -> bool {
        !matches!(self, Self::Ffd | Self::Bfd)
    }
}

impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(variant) = self.variant() else { return f.write_str("PackingSolver") };
        f.write_str(&name_of(&variant.method))?;
        variant.backend.map_or(Ok(()), |backend| write!(f, "/{backend}"))?;
        f.write_str(if variant.skip_rounding { " without rounding" } else { "" })
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&name_of(self))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::args;

    #[test]
    fn only_methods_with_an_lp_run_once_for_each_backend() {
        let args = args::parse("--method bfd,auto,bfd --without-rounding --peer");
        let names: Vec<_> = lineup(&args, &[Backend::Simplex, Backend::Highs])
            .iter()
            .map(Solver::to_string)
            .collect();
        let expected = "bfd, auto/simplex, auto/highs, auto/simplex without rounding, \
                        auto/highs without rounding, PackingSolver";
        assert_eq!(names.join(", "), expected);
    }
}
