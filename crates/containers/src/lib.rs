#![doc = include_str!("../README.md")]

mod catalogue;
mod class;
mod constants;
mod error;
mod glue;
mod graph;
mod group;
mod incidence;
mod intervals;
mod part;
mod pool;
mod rebuild;
mod stage;
mod unpack;

pub use catalogue::{Catalogue, Container, Contents};
pub use class::SizeClass;
pub use constants::{Constants, InvalidConstants};
pub use error::Error;
pub use glue::Glued;
pub use graph::{Decomposition, Edge, Node, PackingGraph};
pub use incidence::{Entry, Incidences, Row};
pub use intervals::{Family, Interval};
pub use part::Pattern;
pub use rebuild::Step;
pub use stage::TwoStage;
pub use unpack::{Bins, Unpacked};
