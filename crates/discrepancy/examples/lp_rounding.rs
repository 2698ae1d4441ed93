//! Rounds a fractional assignment of jobs to machines, such as an LP solver returns. Every job
//! ends on exactly one machine, and each machine's load stays near its fractional load.

use discrepancy::{Constraints, Error, Options, round};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const JOBS: usize = 300;
const MACHINES: usize = 4;

fn main() -> Result<(), Error> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let variable = |job: usize, machine: usize| job * MACHINES + machine;
    let minutes: Vec<f64> = (0..JOBS * MACHINES).map(|_| rng.random_range(5.0..60.0)).collect();
    // Any feasible point will do. This one gives faster machines a larger share of each job.
    let mut shares: Vec<f64> = minutes.iter().map(|minutes| minutes.recip()).collect();
    for job in shares.chunks_mut(MACHINES) {
        let total: f64 = job.iter().sum();
        job.iter_mut().for_each(|share| *share /= total);
    }

    // Loads have a positive lambda, so they give way before any job's equality does.
    let mut constraints = Constraints::new(JOBS * MACHINES);
    for machine in 0..MACHINES {
        let load = (0..JOBS).map(|job| variable(job, machine)).map(|i| (i, minutes[i]));
        constraints.push_sparse(load, 0.01)?;
    }
    for job in 0..JOBS {
        constraints.push_sparse((0..MACHINES).map(|machine| (variable(job, machine), 1.0)), 0.0)?;
    }
    let rounded = round(&constraints, &shares, &Options::default(), &mut rng)?;

    for job in rounded.ones.chunks(MACHINES) {
        assert_eq!(job.iter().filter(|&&assigned| assigned).count(), 1);
    }
    for machine in 0..MACHINES {
        let load: f64 =
            (0..JOBS).map(|j| variable(j, machine)).map(|i| minutes[i] * shares[i]).sum();
        let change = rounded.deviations[machine];
        println!("machine {machine}: {load:.0} minutes in the LP, {change:+.1} after rounding");
    }
    Ok(())
}
