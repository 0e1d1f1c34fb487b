//! Ctrl-C, and the signals that ask a process to end.

use std::sync::Once;

use unfold::OutputFile;

pub const INTERRUPTED: i32 = 130;

/// The first handler of a process stands.
pub fn handle(handler: impl FnMut() + Send + 'static) {
    static HANDLER: Once = Once::new();
    // This fails where the caller has asked to ignore a signal, as `nohup` does.
    HANDLER.call_once(|| _ = ctrlc::try_set_handler(handler));
}

/// Only a system without unnamed files needs this, so the others start no signal thread.
pub fn discard_on_interrupt(file: &OutputFile) {
    if file.has_named_draft() {
        handle(|| {
            unfold::discard_drafts();
            std::process::exit(INTERRUPTED);
        });
    }
}
