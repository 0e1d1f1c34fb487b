//! PNML and contest queries.
