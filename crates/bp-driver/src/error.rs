//! What can go wrong. Running out of time is not an error: it gives the best plan so far.

use bp_job::message;
use bp_job::wording::{group_name, listed};

use crate::{InputError, Message, Plan, Rejection, Status};

/// Why [`solve`](crate::solve) gave no complete plan.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem or the options are not valid.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The stock ran out. This is the best partial plan: [`Plan::missing`] lists what is left
    /// over, and [`Plan::status`] says whether a complete plan is proved impossible.
    #[error("{}", shortage(.0))]
    ShortStock(Box<Plan>),
    /// No LP backend could solve the LP.
    #[error("{0}")]
    Backend(String),
    /// A step of the rounding broke its lemma.
    #[error("the audit failed: {0}")]
    Audit(String),
    /// The solver's plan failed the verifier.
    #[error("{}", unverified(.0))]
    Unverified(#[from] Rejection),
}

impl Error {
    /// The words that it displays, with the settings that they name.
    pub fn to_message(&self) -> Message {
        match self {
            Self::Input(error) => error.to_message(),
            Self::Unverified(rejection) => unverified(rejection),
            other => other.to_string().into(),
        }
    }
}

fn unverified(rejection: &Rejection) -> Message {
    message!("the plan failed its own check, which is a bug: {}", rejection.to_message())
}

fn shortage(plan: &Plan) -> String {
    let verdict = match plan.status {
        Status::Infeasible => "the stock is too short (proved)",
        _ => "no complete plan was found, but the stock is not proved too short",
    };
    let missing = if plan.groups.is_empty() {
        listed(plan.missing.iter().map(ToString::to_string), plan.missing.len())
    } else {
        let pieces = plan.groups.iter().flat_map(|group| {
            let name = group_name(&group.name);
            group.missing.iter().map(move |piece| format!("{piece} of the group {name}"))
        });
        listed(pieces, plan.missing.len())
    };
    format!("{verdict}; the best partial plan leaves out {missing}")
}
