//! The engine's bounds and prices in the user's terms.

use std::collections::BTreeMap;

use super::model::Model;
use crate::engine::Outcome;
use crate::{Certificate, CertificateKind, Number, Price, Problem, StockPrice};

/// What is proved about every complete plan. Where there is none, the bounds are zero.
pub(super) struct Bounds {
    pub bins: u64,
    pub cost: Number,
    pub proves_shortage: bool,
    pub certificate: Certificate,
}

pub(super) fn of(problem: &Problem, model: &Model<'_>, outcome: &Outcome) -> Bounds {
    let instance = &model.instance;
    // The volume of a stretched instance is not the job's, so it is listed like any prices.
    let stretched = model.zeros.is_stretched().then(|| gg_lp::Certificate::volume(instance));
    let proof = outcome.certificate.as_ref().or(stretched.as_ref());
    let mut certificate = listed_prices(problem, model, proof);
    let Some(bound) = outcome.lower_bound(instance).filter(|_| model.stranded == 0) else {
        return Bounds { bins: 0, cost: Number::ZERO, proves_shortage: true, certificate };
    };
    let (total, most) = match proof {
        Some(proof) => {
            let demands = instance.items().iter().map(|item| u128::from(item.demand));
            let total = demands.zip(&proof.prices).map(|(n, &price)| n * u128::from(price)).sum();
            (total, proof.max_pattern_price.iter().copied().max().unwrap_or(0))
        }
        None => (instance.volume(), instance.capacity()),
    };
    certificate.bound = total.div_ceil(most.max(1).into()) as u64;
    let certified = outcome.certified_bound(instance).unwrap_or(0);
    certificate.cost_bound = problem.has_costs().then(|| model.cost(certified));
    // A single stock has cost 1 in the instance, so the engine's bound counts bins.
    let bins = if instance.stocks().len() == 1 { bound as u64 } else { certificate.bound };
    Bounds { bins, cost: model.cost(bound), proves_shortage: false, certificate }
}

/// The certificate without its bounds.
fn listed_prices(
    problem: &Problem,
    model: &Model<'_>,
    proof: Option<&gg_lp::Certificate>,
) -> Certificate {
    let price = |size: u64, price| Price::new(model.length(size.into()), price);
    let (prices, limits) = if model.stranded > 0 {
        // Only the pieces that fit no available stock have a price, so no bin holds any.
        (vec![price(model.kinds[model.stranded - 1].size, 1)], vec![0; model.stocks.len()])
    } else if let Some(proof) = proof {
        let sizes: Vec<u64> = model.kinds_by_item().map(|same| same[same.len() - 1].size).collect();
        let sizes = sizes.into_iter().map(|size| model.length(size.into()));
        (price_steps(sizes, &proof.prices), proof.max_pattern_price.clone())
    } else {
        (Vec::new(), Vec::new())
    };
    let mut by_length = BTreeMap::new();
    for (stock, &limit) in model.stocks.iter().zip(&limits) {
        let least = by_length.entry(stock.length).or_insert(limit);
        *least = limit.min(*least);
    }
    let stocks = (by_length.into_iter().filter(|_| problem.has_costs()))
        .map(|(stock, most)| StockPrice::new(stock, most));
    let is_listed = !prices.is_empty();
    let mut certificate = Certificate::by_volume(0);
    certificate.kind = if is_listed { CertificateKind::Prices } else { CertificateKind::Volume };
    certificate.max_pattern_price = is_listed.then(|| limits.iter().copied().max().unwrap_or(0));
    certificate.stocks = stocks.filter(|_| is_listed).collect();
    certificate.prices = prices;
    certificate
}

/// The `prices` of decreasing `sizes` as steps, by increasing size.
pub(super) fn price_steps(
    sizes: impl DoubleEndedIterator<Item = Number> + ExactSizeIterator,
    prices: &[u64],
) -> Vec<Price> {
    let mut last = None;
    let steps = sizes.zip(prices).rev().filter(|&(_, &price)| last.replace(price) != Some(price));
    steps.map(|(size, &price)| Price::new(size, price)).collect()
}
