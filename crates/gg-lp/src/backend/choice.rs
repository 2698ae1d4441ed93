//! Picking a backend at run time.

use std::fmt;
use std::sync::Arc;

use super::Backend;
use crate::Error;

/// The backends of this crate, compiled in or not. Each is named after its cargo feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BackendKind {
    /// HiGHS, a C++ library.
    Highs,
    /// The embedded revised simplex.
    Simplex,
    /// Clarabel's interior point method.
    Clarabel,
}

/// Where LP solvers come from: one of this crate's backends, or the caller's own.
#[derive(Clone)]
pub struct BackendChoice(Source);

#[derive(Clone)]
enum Source {
    Kind(BackendKind),
    Custom(Arc<dyn Fn() -> Box<dyn Backend> + Send + Sync>),
}

impl BackendKind {
    /// Every kind, in order of preference.
    pub const ALL: &[Self] = &[Self::Highs, Self::Simplex, Self::Clarabel];

    /// The name of the backend and of its feature.
    pub fn name(self) -> &'static str {
        match self {
            Self::Highs => "highs",
            Self::Simplex => "simplex",
            Self::Clarabel => "clarabel",
        }
    }

    /// Whether the backend is compiled in.
    pub fn is_available(self) -> bool {
        match self {
            Self::Highs => cfg!(feature = "highs"),
            Self::Simplex => cfg!(feature = "simplex"),
            Self::Clarabel => cfg!(feature = "clarabel"),
        }
    }

    /// The kinds that are compiled in, in order of preference.
    pub fn available() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|kind| kind.is_available())
    }

    /// A new solver of this kind.
    ///
    /// # Errors
    /// [`Error::BackendMissing`] if it is not compiled in.
    pub fn create(self) -> Result<Box<dyn Backend>, Error> {
        match self {
            #[cfg(feature = "highs")]
            Self::Highs => Ok(Box::new(super::highs::Highs::new())),
            #[cfg(feature = "simplex")]
            Self::Simplex => Ok(Box::new(super::simplex::Simplex::default())),
            #[cfg(feature = "clarabel")]
            Self::Clarabel => Ok(Box::new(super::clarabel::Clarabel::new())),
            #[allow(unreachable_patterns, reason = "with every feature on, no kind is left")]
            missing => Err(Error::BackendMissing(missing)),
        }
    }
}

impl Default for BackendKind {
    /// HiGHS where it is compiled in, else the simplex, else Clarabel.
    fn default() -> Self {
        Self::available().next().unwrap_or(Self::Simplex)
    }
}

impl fmt::Display for BackendKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl BackendChoice {
    /// The caller's own backend. `create` is called once for each LP that is alive at a time.
    pub fn custom(create: impl Fn() -> Box<dyn Backend> + Send + Sync + 'static) -> Self {
        Self(Source::Custom(Arc::new(create)))
    }

    /// Which of this crate's backends it is; `None` for the caller's own.
    pub fn kind(&self) -> Option<BackendKind> {
        match self.0 {
            Source::Kind(kind) => Some(kind),
            Source::Custom(_) => None,
        }
    }

    /// A new solver.
    ///
    /// # Errors
    /// [`Error::BackendMissing`] if the chosen kind is not compiled in.
    pub fn create(&self) -> Result<Box<dyn Backend>, Error> {
        match &self.0 {
            Source::Kind(kind) => kind.create(),
            Source::Custom(create) => Ok(create()),
        }
    }
}

impl Default for BackendChoice {
    fn default() -> Self {
        BackendKind::default().into()
    }
}

impl From<BackendKind> for BackendChoice {
    fn from(kind: BackendKind) -> Self {
        Self(Source::Kind(kind))
    }
}

impl fmt::Debug for BackendChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Source::Kind(kind) => kind.fmt(f),
            Source::Custom(_) => f.write_str("custom"),
        }
    }
}
