//! The proof of a plan's bounds.

use std::fmt;
use std::sync::Arc;

/// What [`verify_proof`](crate::verify::verify_proof) needs, beyond a plan's certificate, to confirm its
/// bounds. It is text, in the format of `docs/proofs.md`.
#[derive(Clone, PartialEq, Eq)]
pub struct Proof(Arc<String>);

impl Proof {
    #[doc(hidden)]
    pub fn new(text: String) -> Self {
        Self(Arc::new(text))
    }

    /// The content of its file.
    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }
}

impl fmt::Debug for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Proof({} bytes)", self.0.len())
    }
}
