//! GreatSPN's projects: what they mean, and what is said about their mistakes.

mod errors;
mod meaning;
mod support;
