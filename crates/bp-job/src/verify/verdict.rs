//! What the verifier confirmed, and what it could not.

use std::fmt;

use super::bound::Pricing;
use super::unchecked::BOUNDS_OF_GROUPS;
use crate::wording::counted;
use crate::{Message, Number, Plan, Setting, Status, message};

/// The result for a plan in which nothing is wrong. It displays as a few lines for people.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether the certificate was checked in full; if not, its knapsack was too large.
    pub certificate_checked: bool,
    /// The bound that the certificate gives: a cost for a job with costs, a load for a
    /// fixed number of bins, else bins. `None` if it
    /// shows that there is no complete plan.
    pub certified_bound: Option<Number>,
    /// Whether the plan claims more than that, on the word of the solver's search.
    pub rests_on_search: bool,
    /// Whether a proof was checked. Then every bound of the plan is confirmed.
    pub proof_checked: bool,
    /// The fields of the JSON plan that were neither confirmed nor refuted, as in `lp_bound` or
    /// `groups.lower_bound`. Only [`Verdict::to_full_message`] has a line for them.
    pub unchecked: Vec<&'static str>,
    status: Status,
    bins: u64,
    cost: Option<Number>,
    largest_load: Option<Number>,
    stated_bound: Number,
    missing: u64,
    skipped: u64,
    groups: usize,
    /// For a job with costs, the certified and the stated bound on the bins, where they differ.
    searched_bins: Option<(u64, u64)>,
}

impl Verdict {
    pub(super) fn new(plan: &Plan, pricing: &Pricing, certificate_checked: bool) -> Self {
        let certified_bound =
            pricing.cost.map(|cost| if plan.cost.is_some() { cost } else { pricing.bins.into() });
        let stated_bound = plan.cost_lower_bound.unwrap_or(plan.lower_bound.into());
        let searched_bins = (plan.cost.is_some() && plan.lower_bound > pricing.bins)
            .then_some((pricing.bins, plan.lower_bound));
        let claims_more = |bound| {
            plan.status == Status::Infeasible || stated_bound > bound || searched_bins.is_some()
        };
        Self {
            certificate_checked,
            certified_bound,
            rests_on_search: certified_bound.is_some_and(claims_more),
            proof_checked: false,
            unchecked: Vec::new(),
            status: plan.status,
            bins: plan.bins,
            cost: plan.cost,
            largest_load: None,
            stated_bound,
            missing: plan.missing.iter().map(|piece| piece.count).sum(),
            skipped: plan.skipped.iter().map(|piece| piece.count).sum(),
            groups: plan.groups.len(),
            searched_bins,
        }
    }

    /// For a fixed number of bins, whose certificate shows `load`.
    pub(super) fn of_load(plan: &Plan, load: Number, certificate_checked: bool) -> Self {
        let stated_bound = plan.load_lower_bound.unwrap_or(load);
        Self {
            certificate_checked,
            certified_bound: Some(load),
            rests_on_search: stated_bound > load,
            proof_checked: false,
            unchecked: Vec::new(),
            status: plan.status,
            bins: plan.bins,
            cost: None,
            largest_load: plan.largest_load,
            stated_bound,
            missing: 0,
            skipped: 0,
            groups: 0,
            searched_bins: None,
        }
    }

    pub(super) fn with_proof(mut self) -> Self {
        self.unchecked.retain(|field| !BOUNDS_OF_GROUPS.contains(field));
        Self { proof_checked: true, rests_on_search: false, ..self }
    }

    /// Whether the plan is complete, and optimal by what was checked alone.
    pub fn proves_optimal(&self) -> bool {
        self.certifies_optimal() || (self.proof_checked && self.status == Status::Optimal)
    }

    fn certifies_optimal(&self) -> bool {
        let value = self.largest_load.or(self.cost).unwrap_or(self.bins.into());
        self.status.is_complete() && self.certificate_checked && self.certified_bound == Some(value)
    }

    /// The lines that it displays, with the settings that they name.
    pub fn to_message(&self) -> Message {
        self.lines("")
    }

    /// The same with a line that names [`Verdict::unchecked`], as the command prints them.
    pub fn to_full_message(&self) -> Message {
        match self.unchecked.join("`, `") {
            fields if fields.is_empty() => self.lines(""),
            fields => self.lines(&format!("\nUnchecked    `{fields}`")),
        }
    }

    fn lines(&self, unchecked: &str) -> Message {
        let optimal = match (self.certifies_optimal(), self.proves_optimal()) {
            (true, _) => "\nOptimal      proved by the certificate",
            (_, true) => "\nOptimal      proved by the proof",
            _ => "",
        };
        let certified = fmt::from_fn(|f| self.write_packing_and_certificate(f));
        message!("{certified}{}{unchecked}{optimal}", self.line_on_search())
    }

    fn write_packing_and_certificate(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bins = counted(self.bins, "bin");
        let cost = self.cost.map_or(String::new(), |cost| format!(" at a cost of {cost}"));
        let cost = self.largest_load.map_or(cost, |load| format!(" with a largest load of {load}"));
        match self.missing {
            0 => writeln!(f, "Packing      valid: every piece, in {bins}{cost}")?,
            n => writeln!(
                f,
                "Packing      partial: {bins}{cost}, {} left over",
                counted(n, "piece")
            )?,
        }
        if self.groups > 0 {
            writeln!(f, "Groups       {}, and no bin mixes two", self.groups)?;
        }
        if self.skipped > 0 {
            writeln!(f, "Skipped      {} longer than any bin", counted(self.skipped, "piece"))?;
        }
        let claim = match (self.certified_bound, self.cost) {
            (None, _) => "the stock is too short".to_owned(),
            (Some(bound), _) if self.largest_load.is_some() => {
                format!("every plan has a load of at least {bound}")
            }
            (Some(bound), Some(_)) => format!("no plan costs less than {bound}"),
            (Some(bound), None) => {
                format!("no plan has fewer than {}", counted(bound.numerator() as u64, "bin"))
            }
        };
        if self.certificate_checked {
            write!(f, "Certificate  holds: {claim}")
        } else {
            write!(
                f,
                "Certificate  NOT checked, as its knapsack is too large; it claims that {claim}"
            )
        }
    }

    /// It starts with its line break, and is empty if there is neither a search nor a proof.
    fn line_on_search(&self) -> Message {
        let searched = match (self.certified_bound, self.searched_bins) {
            (Some(_), _) if self.status == Status::Infeasible => {
                Some("that the stock is too short".into())
            }
            (Some(bound), _) if self.stated_bound > bound => {
                Some(format!("the lower bound's step from {bound} to {}", self.stated_bound))
            }
            (Some(_), Some((from, to))) => {
                Some(format!("the step from {from} to {to} in the bound on bins"))
            }
            _ => None,
        };
        match (searched, self.proof_checked) {
            (Some(searched), true) => message!("\nProof        holds: it shows {searched}"),
            (None, true) => "\nProof        holds, and the certificate alone is enough".into(),
            (Some(searched), false) => message!(
                "\nSearch       NOT checked: {searched} rests on the solver's search; {} checks that",
                Setting::Proof
            ),
            (None, false) => Message::default(),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_message().fmt(f)
    }
}
