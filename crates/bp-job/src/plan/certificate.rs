//! The prices behind a lower bound.

use serde::{Deserialize, Serialize};

use crate::Number;

/// Prices for the pieces such that no bin holds more than a known total.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Certificate {
    /// Where the prices come from.
    pub kind: CertificateKind,
    /// The bound on the bins: the total price over the most that a bin holds, rounded up.
    pub bound: u64,
    /// The bound on the cost, for a job with costs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost_bound: Option<Number>,
    /// The bound on the largest load, for a job with a fixed number of bins. The limits on prices
    /// are then for the bins that are lighter than this.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub load_bound: Option<Number>,
    /// No bin's worth of demanded pieces is priced above this.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_pattern_price: Option<u64>,
    /// The same for the bins with one piece fewer than others, under equal counts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_short_pattern_price: Option<u64>,
    /// The same for each length of stock, for a job with costs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stocks: Vec<StockPrice>,
    /// Steps: a piece has the price of the largest listed size not above its own, else 0.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub prices: Vec<Price>,
}

/// Where the prices of a [`Certificate`] come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum CertificateKind {
    /// Each piece is priced at the room that it takes, so nothing is listed.
    Volume,
    /// The prices are listed.
    Prices,
}

/// One step of a certificate's prices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Price {
    /// The smallest size with this price.
    pub size: Number,
    /// The price of one piece.
    pub price: u64,
}

/// The most price that one length of stock holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StockPrice {
    /// The length of the stock.
    pub stock: Number,
    /// No bin of this length is priced above this.
    pub max_pattern_price: u64,
}

impl Price {
    #[doc(hidden)]
    pub fn new(size: Number, price: u64) -> Self {
        Self { size, price }
    }
}

impl StockPrice {
    #[doc(hidden)]
    pub fn new(stock: Number, max_pattern_price: u64) -> Self {
        Self { stock, max_pattern_price }
    }
}

impl Certificate {
    /// The kind that lists no prices, with this `bound` on the bins.
    #[doc(hidden)]
    pub fn by_volume(bound: u64) -> Self {
        Self {
            kind: CertificateKind::Volume,
            bound,
            cost_bound: None,
            load_bound: None,
            max_pattern_price: None,
            max_short_pattern_price: None,
            stocks: Vec::new(),
            prices: Vec::new(),
        }
    }
}
