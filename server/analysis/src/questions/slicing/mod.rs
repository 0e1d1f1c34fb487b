//! What the rules of slicing ask of the analysis.
