//! The `.cpnet` language.
