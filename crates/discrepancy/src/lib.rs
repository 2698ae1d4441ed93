//! The Lovett-Meka walk over any vectors.
