//! The steps that show a bound on one instance, as the lines of a proof (`docs/proofs.md`).

use std::fmt::{Display, Write};
use std::sync::Arc;

use gg_lp::{Certificate, Instance, Stock};

use super::Outcome;

/// The lines of a claim's tree. `None` if they were not asked for, or grew too long.
pub(crate) type Argument = Option<Arc<String>>;

/// A bound that a search has shown.
#[derive(Clone, Debug, Default)]
pub(crate) struct SearchBound {
    /// No plan costs less; `u128::MAX` if there is none.
    pub least: u128,
    pub argument: Argument,
}

/// No plan with these stocks costs less than `least`.
pub(crate) struct Claim {
    pub stocks: Vec<Stock>,
    /// `None` if there is no plan.
    pub least: Option<u128>,
    pub argument: Argument,
}

impl SearchBound {
    pub fn raise(&mut self, other: Self) {
        if other.least > self.least {
            *self = other;
        }
    }
}

impl Claim {
    /// The best bound of `outcome`.
    pub fn of(instance: &Instance, outcome: &Outcome) -> Self {
        let argument = match &outcome.certificate {
            _ if outcome.rests_on_search(instance) => outcome.search_bound.argument.clone(),
            Some(certificate) => by_prices(certificate),
            None => Some(Arc::new(CLOSE.to_owned())),
        };
        Self { stocks: instance.stocks().to_vec(), least: outcome.lower_bound(instance), argument }
    }

    /// No bins that `certificate` allows hold all pieces for less than their price, however many.
    pub fn of_prices(instance: &Instance, certificate: &Certificate) -> Self {
        let prices = instance.items().iter().zip(&certificate.prices);
        let total = prices.map(|(item, &price)| u128::from(item.demand) * u128::from(price)).sum();
        let stocks = instance.stocks().iter().zip(&certificate.max_pattern_price);
        let stocks = stocks.map(|(stock, &holds)| Stock::new(stock.capacity, holds, None));
        Self { stocks: stocks.collect(), least: Some(total), argument: by_prices(certificate) }
    }

    /// There is no plan, as the largest of this many items fits none of `stocks`.
    pub fn too_large(items: usize, stocks: &[Stock]) -> Self {
        let prices = (0..items).map(|item| u64::from(item == 0));
        let line = line("certificate", stocks.iter().map(|_| 0).chain(prices));
        Self { stocks: stocks.to_vec(), least: None, argument: Some(Arc::new(line + CLOSE)) }
    }
}

pub(super) const CLOSE: &str = "close\n";

/// A line of a proof.
pub(crate) fn line(keyword: &str, words: impl IntoIterator<Item = impl Display>) -> String {
    let mut line = keyword.to_owned();
    for word in words {
        write!(line, " {word}").expect("a string takes any text");
    }
    line + "\n"
}

/// A number, or the dash that stands for none.
pub(crate) fn or_dash(number: Option<impl ToString>) -> String {
    number.map_or("-".to_owned(), |number| number.to_string())
}

fn by_prices(certificate: &Certificate) -> Argument {
    let numbers = certificate.max_pattern_price.iter().chain(&certificate.prices);
    Some(Arc::new(line("certificate", numbers) + CLOSE))
}
