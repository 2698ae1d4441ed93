//! How to solve.

use std::str::FromStr;
use std::time::Duration;

use bp_job::problem::refuse;

use crate::{
    BackendChoice, Constants, InputError, Message, Number, Observer, Problem, Setting, Stop,
};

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

/// How hard [`Method::Auto`] tries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effort {
    /// A budget of counted work in proportion to the input. The time is predictable, and the plan
    /// is the same on every run that the time limit does not cut.
    Quick,
    /// Until plan and bound meet, or the time is up.
    #[default]
    Full,
}

/// What to seek among plans of equal cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Preference {
    /// The fewest distinct patterns, and so the fewest setups of the saw.
    Patterns,
    /// The longest offcut, then the next longest, and so on.
    Offcut,
}

/// How near its bound a plan must be for the search to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gap {
    /// At most this far above it: in bins, or in cost for a job with stocks.
    Absolute(Number),
    /// At most this many hundredths of the bound above it.
    Percent(Number),
}

/// The settings of one solve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The algorithm. Default: [`Method::Auto`].
    pub method: Method,
    /// How hard [`Method::Auto`] tries. Default: [`Effort::Full`].
    pub effort: Effort,
    /// Stops [`Method::Auto`] once the plan is this near its bound. Default: when they meet.
    pub gap: Gap,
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
    /// What [`Method::Auto`] seeks among plans of equal cost, for up to a few seconds. Default:
    /// `None`, which leaves it to `polish`.
    pub prefer: Option<Preference>,
    /// Lets [`Method::Auto`] spend some hundredths of a second on a long offcut and on few distinct
    /// patterns. Default: off. A job with stocks, kerf, trim, a shortest offcut or labels gets this
    /// anyway, as does a table of up to 200 rows; any other gets a few microseconds.
    pub polish: bool,
    /// Keeps the steps of the search for [`Plan::proof`](crate::Plan::proof). It does not change the
    /// plan. Default: off.
    pub proof: bool,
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
            effort: Effort::default(),
            gap: Gap::default(),
            constants: Constants::practical(),
            audit: false,
            backend: BackendChoice::default(),
            time_limit: Some(Duration::from_secs(10)),
            seed: 0,
            threads: None,
            prefer: None,
            polish: false,
            proof: false,
            stop: Stop::never(),
            observer: Observer::default(),
            skip_rounding: false,
        }
    }
}

impl Options {
    /// Whether counted work bounds the solve, so that it needs no clock.
    pub(crate) fn is_quick(&self) -> bool {
        (self.effort, self.method) == (Effort::Quick, Method::Auto)
    }

    /// What the user must hear of a solve that `stop` was given to.
    pub(crate) fn warning_if_cut(&self, stop: &Stop) -> Option<String> {
        const CUT: &str = "the time limit or a signal cut the quick effort short, so another run may give another plan";
        (self.is_quick() && stop.was_reached()).then(|| CUT.to_owned())
    }

    /// Refuses the first option that does not go with `problem`, or with another.
    pub(crate) fn check(&self, problem: &Problem) -> Result<(), InputError> {
        let for_packing = [
            (self.prefer.is_some(), Message::from(Setting::Prefer)),
            (self.method != Method::Auto, Setting::Method.into()),
            (self.constants == Constants::paper(), Setting::Constants.with("paper").into()),
            (self.audit, Setting::Audit.into()),
        ];
        match (problem.fixed_bins(), problem.bins_multiple) {
            (Some(_), _) => refuse(Setting::Bins, &for_packing),
            (_, Some(_)) => refuse(Setting::BinsMultiple, &for_packing[..3]),
            _ if self.prefer.is_some() => refuse(Setting::Prefer, &for_packing[1..2]),
            _ => Ok(()),
        }
    }
}

impl Default for Gap {
    fn default() -> Self {
        Self::Absolute(Number::ZERO)
    }
}

/// Reads `2` or `0.5%`.
impl FromStr for Gap {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        match text.trim().strip_suffix('%') {
            Some(percent) => percent.trim().parse().map(Self::Percent),
            None => text.parse().map(Self::Absolute),
        }
    }
}
