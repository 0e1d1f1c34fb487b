//! Editor features, one to a file. Plain data goes in and comes out: no protocol types, no I/O.
//!
//! Positions are byte offsets into a [`reports::Document`]. Every feature works on a source with errors.
//!
//! This crate is internal to `cpnls`; its items are no stable interface.

mod actions;
mod code_lens;
mod completion;
mod definition;
mod folding;
mod formatting;
mod highlights;
mod hover;
mod inlay_hints;
mod outline;
mod preview;
mod references;
mod rename;
mod selection_ranges;
mod semantic_tokens;
mod signature_help;
mod workspace_symbols;

pub use actions::{Action, code_actions};
pub use code_lens::{Lens, code_lenses};
pub use completion::{Completion, CompletionKind, completions};
pub use definition::definition;
pub use folding::{Fold, FoldKind, folding_ranges};
pub use formatting::formatting;
pub use highlights::{Access, highlights};
pub use hover::{Hover, hover};
pub use inlay_hints::{InlayHint, inlay_hints};
pub use outline::{Symbol, SymbolKind, outline};
pub use preview::*;
pub use references::{References, references};
pub use rename::{prepare_rename, rename};
pub use selection_ranges::selection_ranges;
pub use semantic_tokens::{SemanticToken, TokenKind, semantic_tokens};
pub use signature_help::{SignatureHelp, signature_help};
pub use workspace_symbols::matching_symbols;
