//! Draws 200 of 2,000 farms, with chances in proportion to their area, so that the sample's
//! Horvitz-Thompson estimates of known totals are nearly exact. This is the cube method.

use discrepancy::{Constraints, Error, Options, round};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const FARMS: usize = 2000;
const SAMPLE: usize = 200;

fn main() -> Result<(), Error> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let area: Vec<f64> = (0..FARMS).map(|_| rng.random_range(20.0..200.0)).collect();
    let cattle: Vec<f64> = area.iter().map(|area| area * rng.random_range(0.0..2.0)).collect();
    let workers: Vec<f64> = (0..FARMS).map(|_| f64::from(rng.random_range(1..9))).collect();
    let total_area: f64 = area.iter().sum();
    let chances: Vec<f64> = area.iter().map(|area| SAMPLE as f64 * area / total_area).collect();

    // The first equality is the last to be dropped, so the sample size is exact.
    let mut constraints = Constraints::new(FARMS);
    constraints.push_dense(&[1.0; FARMS], 0.0)?;
    for known in [&cattle, &workers] {
        constraints.push_sparse((0..FARMS).map(|i| (i, known[i] / chances[i])), 0.0)?;
    }
    let balanced = round(&constraints, &chances, &Options::default(), &mut rng)?.ones;
    let independent: Vec<bool> = chances.iter().map(|&chance| rng.random_bool(chance)).collect();

    let size = |sample: &[bool]| sample.iter().filter(|&&drawn| drawn).count();
    assert_eq!(size(&balanced), SAMPLE);
    for (name, sample) in [("balanced", &balanced), ("independent", &independent)] {
        let [cattle, workers] = [&cattle, &workers].map(|values| {
            let drawn = (0..FARMS).filter(|&i| sample[i]);
            let estimate: f64 = drawn.map(|i| values[i] / chances[i]).sum();
            100.0 * (estimate / values.iter().sum::<f64>() - 1.0)
        });
        println!("{name:12} {} farms, cattle {cattle:+.2}%, workers {workers:+.2}%", size(sample));
    }
    Ok(())
}
