//! The serialised form of [`Constraints`]. Reading it makes the same checks as adding by hand.

use serde::{Deserialize, Serialize};

use crate::{Constraints, Error};

#[derive(Serialize, Deserialize)]
pub(crate) struct Stored {
    dimension: usize,
    constraints: Vec<Constraint>,
}

#[derive(Serialize, Deserialize)]
struct Constraint {
    entries: Vec<(usize, f64)>,
    lambda: f64,
}

impl From<Constraints> for Stored {
    fn from(all: Constraints) -> Self {
        let store = |(j, &lambda)| Constraint { entries: all.vector(j).to_vec(), lambda };
        let constraints = all.lambdas().iter().enumerate().map(store).collect();
        Self { dimension: all.dimension(), constraints }
    }
}

impl TryFrom<Stored> for Constraints {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        let mut all = Self::new(stored.dimension);
        for Constraint { entries, lambda } in stored.constraints {
            all.push_sparse(entries, lambda)?;
        }
        Ok(all)
    }
}
