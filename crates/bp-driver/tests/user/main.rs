//! What a user sees: files in, plans and messages out.

mod balancing;
#[cfg(all(feature = "cli", unix))]
mod booking;
mod clock;
#[cfg(feature = "cli")]
mod command;
mod competing;
mod fields;
mod forging;
mod formats;
mod groups;
mod hostile;
mod messages;
mod numbers;
#[cfg(all(feature = "cli", unix))]
mod output;
mod oversize;
mod preferring;
mod proving;
mod rack;
mod reports;
mod scale;
mod settings;
mod sharing;
mod sheet;
mod small;
mod solving;
mod support;
mod tables;
mod verifying;
