//! Cuts labelled parts from new bars and a few free offcuts, then checks the plan.

use bp_driver::report::{self, Format};
use bp_driver::{Number, Options, Problem, Stock, solve, verify};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let new_bars = Stock::new(6000).with_cost("28.50".parse::<Number>()?);
    let offcuts = Stock::new(2280).with_cost(0).with_quantity(2);
    let mut problem = Problem::with_stocks([new_bars, offcuts]);
    problem.kerf = "2.5".parse()?;
    problem.add_labelled(3150, 4, "rail")?;
    problem.add_labelled(1085, 10, "post")?;
    problem.add_labelled(180, 12, "bracket")?;

    let plan = solve(&problem, &Options::default())?;
    report::write(&problem, &plan, Format::Text, std::io::stdout())?;
    println!("\n{}", verify(&problem, &plan)?);
    Ok(())
}
