//! Splits 200 patients into two equal groups by the Gram-Schmidt walk. A smaller lambda matches
//! the groups more closely; a larger one keeps the split closer to coin tosses.

use discrepancy::{Constraints, Error, Options, gram_schmidt_walk};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const PATIENTS: usize = 200;
const SPLITS: u32 = 20;

fn main() -> Result<(), Error> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    // Age, weight and blood pressure, each less its mean.
    let covariates = [18.0..90.0, 50.0..120.0, 100.0..170.0].map(|range| {
        let values: Vec<f64> = (0..PATIENTS).map(|_| rng.random_range(range.clone())).collect();
        let mean = values.iter().sum::<f64>() / PATIENTS as f64;
        values.iter().map(|value| value - mean).collect::<Vec<_>>()
    });

    for lambda in [10.0, 0.3, 0.03] {
        let mut constraints = Constraints::new(PATIENTS);
        constraints.push_dense(&[1.0; PATIENTS], 0.0)?;
        for covariate in &covariates {
            constraints.push_dense(covariate, lambda)?;
        }
        let mut gap = 0.0;
        for _ in 0..SPLITS {
            let split =
                gram_schmidt_walk(&constraints, &[0.5; PATIENTS], &Options::default(), &mut rng)?;
            assert_eq!(split.ones.iter().filter(|&&treated| treated).count(), PATIENTS / 2);
            gap += 4.0 * split.deviations[1].abs() / PATIENTS as f64 / f64::from(SPLITS);
        }
        println!("lambda {lambda:5}: the groups' mean ages differ by {gap:.2} years on average");
    }
    Ok(())
}
