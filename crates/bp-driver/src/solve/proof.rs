//! Putting the engine's claims together as the proof of a job (`docs/proofs.md`).

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::model::Model;
use crate::Proof;
use crate::engine::Outcome;
use crate::engine::argument::{Claim, line, or_dash};

/// A claim about one part of the job.
pub(super) struct Term {
    pub part: usize,
    /// For each stock of the claim, its place in the job.
    pub stocks: Vec<usize>,
    pub claim: Claim,
    /// What a cost of 1 in the claim counts for.
    pub multiplier: u64,
}

/// A step in the tree of a bound.
pub(super) enum Step {
    /// First the plans in which a part takes at most this many bins of a stock, then the others.
    Quota { part: usize, stock: usize, most: u64 },
    /// The terms bound `weight` times the cost, plus a toll on each bin of some stocks.
    Sum { weight: u64, terms: Vec<Arc<Term>>, tolls: Vec<(usize, u64)> },
    /// The terms rule out every way to share out the stocks that have a toll.
    Allot { weight: u64, terms: Vec<Arc<Term>>, tolls: Vec<(usize, u64)> },
}

/// A proof that grows.
pub(super) struct Writer {
    /// `None` once a claim lacks its argument.
    text: Option<String>,
    /// The claims so far by their address, which each keeps as its own, and their numbers.
    claims: FxHashMap<*const Term, (usize, Arc<Term>)>,
}

impl Term {
    /// The claim's bound in the job's costs; `None` if there is no plan.
    pub fn least_cost(&self) -> Option<u128> {
        self.claim.least.map(|least| least.saturating_mul(self.multiplier.into()))
    }
}

impl Step {
    pub fn sum(terms: Vec<Arc<Term>>) -> Self {
        Self::Sum { weight: 1, terms, tolls: Vec::new() }
    }
}

impl Writer {
    pub fn new() -> Self {
        Self { text: Some(line("binpack-proof", [1])), claims: FxHashMap::default() }
    }

    /// The bounds of one part alone, where its certificate does not give them.
    pub fn part(
        &mut self,
        model: &Model<'_>,
        outcome: &Outcome,
        has_costs: bool,
        term: impl FnOnce() -> Arc<Term>,
    ) {
        if model.stranded > 0 || !outcome.rests_on_search(&model.instance) {
            return;
        }
        let term = term();
        if has_costs {
            self.cost(term.least_cost(), &[term.part], &[Step::sum(vec![Arc::clone(&term)])]);
        }
        // A single stock has cost 1 in the instance.
        if term.stocks.len() == 1 {
            self.bins(term.claim.least, &term);
        }
    }

    /// The bins of `parts` cost at least this much together; `None` if there is no plan.
    pub fn cost(&mut self, least: Option<u128>, parts: &[usize], steps: &[Step]) {
        let lines: Vec<String> = steps.iter().map(|step| self.step(step)).collect();
        self.push(&line(&format!("bound cost {}", or_dash(least)), parts));
        lines.iter().for_each(|line| self.push(line));
    }

    /// The part of `term`, which charges 1 for each bin, takes at least this many.
    pub fn bins(&mut self, least: Option<u128>, term: &Arc<Term>) {
        let claim = self.claim(term);
        self.push(&line(&format!("bound bins {}", or_dash(least)), [term.part]));
        self.push(&line("sum", [1, claim, 1]));
    }

    pub fn finish(self) -> Option<Proof> {
        self.text.map(|text| Proof::new(text + "end\n"))
    }

    /// The line of `step`, once its claims are written.
    fn step(&mut self, step: &Step) -> String {
        let (keyword, weight, terms, tolls) = match step {
            &Step::Quota { part, stock, most } => {
                return line("quota", [part as u64, stock as u64, most]);
            }
            Step::Sum { weight, terms, tolls } => ("sum", weight, terms, tolls),
            Step::Allot { weight, terms, tolls } => ("allot", weight, terms, tolls),
        };
        let mut words = vec![weight.to_string()];
        for term in terms {
            words.push(self.claim(term).to_string());
            words.extend(matches!(step, Step::Sum { .. }).then(|| term.multiplier.to_string()));
        }
        words.extend((!tolls.is_empty()).then(|| "tolls".to_owned()));
        words.extend(tolls.iter().map(|(stock, toll)| format!("{stock} {toll}")));
        line(keyword, words)
    }

    /// The number of the claim of `term`, which is written if it is new.
    fn claim(&mut self, term: &Arc<Term>) -> usize {
        if let Some(known) = self.claims.get(&Arc::as_ptr(term)) {
            return known.0;
        }
        let Claim { stocks, least, argument } = &term.claim;
        let stocks = term.stocks.iter().zip(stocks);
        let stocks = stocks
            .map(|(place, stock)| format!("{place} {} {}", stock.cost, or_dash(stock.quantity)));
        self.push(&line(&format!("claim {} {}", term.part, or_dash(*least)), stocks));
        match argument {
            Some(argument) => self.push(argument),
            None => self.text = None,
        }
        let number = self.claims.len();
        self.claims.insert(Arc::as_ptr(term), (number, Arc::clone(term)));
        number
    }

    fn push(&mut self, lines: &str) {
        self.text.iter_mut().for_each(|text| text.push_str(lines));
    }
}

/// The proof for a job of one part.
pub(super) fn of_plain(model: &Model<'_>, outcome: &Outcome, has_costs: bool) -> Option<Proof> {
    let mut writer = Writer::new();
    writer.part(model, outcome, has_costs, || {
        let (claim, multiplier) =
            (Claim::of(&model.instance, outcome), (!model.cost(1).is_zero()).into());
        Arc::new(Term { part: 0, stocks: model.sources.clone(), claim, multiplier })
    });
    writer.finish()
}
