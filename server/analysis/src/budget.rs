//! How much work the analysis may do. Budgets count steps, which are operations on single diagram
//! nodes, so results do not depend on the machine.
//!
//! Each piece of work that can blow up has its own, and a safe answer for when it runs out: a place
//! whose classes take too long keeps each color apart.

/// Diagram nodes of one analysis, at about 25 bytes each. Past this the net is refused.
pub(crate) const NODES: usize = 8_000_000;

/// The most that more effort multiplies that by.
pub(crate) const MOST_MEMORY: u32 = 16;

/// For work with no fallback, such as one guard or one arc. Past this the net is refused.
pub(crate) const ESSENTIAL_STEPS: u64 = 2_000_000;

/// For one round of a reduction on one transition.
pub(crate) const ROUND_STEPS: u64 = 1_500_000;

/// For all rounds of a reduction on one transition.
pub(crate) const TRANSITION_STEPS: u64 = 4_000_000;

/// For work that only makes a result smaller or a fixed point come sooner.
pub(crate) const SHORTCUT_STEPS: u64 = 500_000;

/// For all rounds of following one cycle.
pub(crate) const CLOSURE_STEPS: u64 = 2_000_000;

/// Steps of exhausted attempts, after which later attempts get less.
pub(crate) const WASTED_STEPS: u64 = 5_000_000;

/// Steps in all, after which later attempts get less.
pub(crate) fn ample_steps(transitions: usize) -> u64 {
    10_000_000 + 100_000 * transitions as u64
}

/// How often folding may restart the approximation.
pub(crate) const FOLDING_ROUNDS: usize = 64;

/// The scalar variables of one transition.
pub(crate) const VARIABLES: usize = 128;

/// The scalar components of one color.
pub(crate) const COMPONENTS: usize = 64;

/// The bits of one color, or of one binding. It bounds the depth of recursion.
pub(crate) const BITS: u32 = 1024;

/// The arcs of one P/T transition, which are held in memory together.
pub(crate) const ARCS: u64 = 2_000_000;

/// The colors and atoms that one property may go through when it is spelled out.
pub(crate) const FORMULA_PARTS: u64 = 5_000_000;

/// For evaluating one term under one binding, to say why it is undefined.
pub(crate) const EVALUATION_STEPS: u64 = 1_000_000;

/// For all rounds of compiling hard transitions for the bindings that they need.
pub(crate) const CONFINEMENT_STEPS: u64 = 6_000_000;

/// How often token bounds may remove bindings and restart folding.
pub(crate) const BOUND_ROUNDS: usize = 3;

/// For the counter nets of one key. All keys and rounds together get three times as much.
pub(crate) fn abstraction_steps(transitions: usize) -> u64 {
    60_000 + 200 * transitions as u64
}

/// The rows times the columns of all linear programs for token bounds.
pub(crate) const SOLVER_WORK: u64 = 400_000;

/// For a quotient by listing.
pub(crate) const LISTING_STEPS: u64 = 10_000_000;

/// The most colors from which a cycle is followed one at a time, and the most colors and bindings
/// of a quotient by listing.
pub(crate) const LISTED_COLORS: u64 = 200_000;
