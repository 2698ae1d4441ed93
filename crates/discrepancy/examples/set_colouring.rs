//! Colours random and Hadamard set systems, and compares the result with coin tosses.
//!
//! The arguments are the number of systems of each size, then the sizes, which are powers of two:
//! `cargo run --release --example set_colouring -- 10 128 256 512 1024`.

use std::error::Error;
use std::time::Instant;

use discrepancy::{Options, colour_sets};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn main() -> Result<(), Box<dyn Error>> {
    // Flags and filters that `cargo test` passes on are not ours.
    let numbers: Vec<usize> = std::env::args().filter_map(|word| word.parse().ok()).collect();
    let (&systems, sizes) = numbers.split_first().unwrap_or((&3, &[64]));
    let (options, mut rng) = (Options::default(), ChaCha8Rng::seed_from_u64(1));

    println!("    n   walk  coins  ratio  seconds  Hadamard  2 sqrt(n)");
    for &n in sizes {
        let (mut walk, mut coins, mut seconds) = (0.0, 0.0, 0.0);
        for _ in 0..systems {
            let sets: Vec<Vec<usize>> =
                (0..n).map(|_| (0..n).filter(|_| rng.random()).collect()).collect();
            let began = Instant::now();
            walk += colour_sets(n, &sets, &options, &mut rng)?.discrepancy as f64;
            seconds += began.elapsed().as_secs_f64();
            coins += (0..20).map(|_| toss_coins(n, &sets, &mut rng)).sum::<f64>() / 20.0;
        }
        let hadamard = colour_sets(n, &hadamard_sets(n), &options, &mut rng)?.discrepancy;
        let [walk, coins, seconds] = [walk, coins, seconds].map(|sum| sum / systems as f64);
        let (ratio, bound) = (walk / coins, 2.0 * (n as f64).sqrt());
        println!(
            "{n:5} {walk:6.1} {coins:6.1} {ratio:6.3} {seconds:8.3} {hadamard:9} {bound:10.1}"
        );
    }
    Ok(())
}

/// The discrepancy of one uniformly random colouring.
fn toss_coins(n: usize, sets: &[Vec<usize>], rng: &mut ChaCha8Rng) -> f64 {
    let signs: Vec<f64> = (0..n).map(|_| if rng.random() { 1.0 } else { -1.0 }).collect();
    sets.iter().map(|set| set.iter().map(|&i| signs[i]).sum::<f64>().abs()).fold(0.0, f64::max)
}

/// The +1 entries of each row of Sylvester's matrix. No colouring does better than about √n / 2.
fn hadamard_sets(n: usize) -> Vec<Vec<usize>> {
    (0..n).map(|row| (0..n).filter(|i| (row & i).count_ones() % 2 == 0).collect()).collect()
}
