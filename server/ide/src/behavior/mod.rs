//! What exploring a net shows: findings, verdicts and the token game.
