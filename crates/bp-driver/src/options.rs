//! How to solve.

use std::time::Duration;

use crate::{BackendChoice, Constants, Observer, Stop};

/// Which algorithm packs. A named method returns its own packing, never another's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Everything, until plan and bound meet or the time is up.
    #[default]
    Auto,
    /// The LP, rounded by two-stage packing and the Lovett-Meka walk.
    HobergRothvoss,
    /// Iterated geometric grouping, with a new LP in each round.
    KarmarkarKarp,
    /// First fit decreasing.
    Ffd,
    /// Best fit decreasing.
    Bfd,
    /// A baseline: the whole part of the LP solution, then best fit decreasing.
    FloorBfd,
    /// A baseline: each pattern of the LP solution rounded on its own, then best fit decreasing.
    RandomRounding,
}

/// The settings of one solve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The algorithm. Default: [`Method::Auto`].
    pub method: Method,
    /// The numbers that steer the rounding. Default: [`Constants::practical`].
    pub constants: Constants,
    /// Checks each step of the rounding against its lemma. Default: off.
    pub audit: bool,
    /// The LP solver. Default: HiGHS where it is compiled in, else the simplex, else Clarabel.
    pub backend: BackendChoice,
    /// When to return the best plan so far. Default: 10 seconds.
    pub time_limit: Option<Duration>,
    /// The seed of every random choice. Default: 0.
    pub seed: u64,
    /// The most threads to use. It does not change the plan. Default: `None`, all cores.
    pub threads: Option<usize>,
    /// Lets [`Method::Auto`] spend up to about a tenth of a second on gathering the waste into few,
    /// long offcuts and on using few distinct patterns. Default: off. A job with stocks, kerf,
    /// trim, a shortest offcut or labels gets this anyway; any other gets a few microseconds.
    pub polish: bool,
    /// Further reasons to return the best plan so far. Default: none.
    pub stop: Stop,
    /// Hears of each new stage, plan and bound. Default: nobody.
    pub observer: Observer,
    /// Leaves the paper's rounding out of [`Method::Auto`], to measure its worth. Default: off.
    pub skip_rounding: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            constants: Constants::practical(),
            audit: false,
            backend: BackendChoice::default(),
            time_limit: Some(Duration::from_secs(10)),
            seed: 0,
            threads: None,
            polish: false,
            stop: Stop::never(),
            observer: Observer::default(),
            skip_rounding: false,
        }
    }
}
