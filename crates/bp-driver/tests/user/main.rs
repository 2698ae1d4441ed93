//! What a user sees: files in, plans and messages out.

#[cfg(feature = "cli")]
mod command;
mod formats;
mod hostile;
mod messages;
mod numbers;
mod reports;
mod solving;
mod support;
mod tables;
mod verifying;
