//! Notices that the editor has died, which need not close our input: its other children may hold
//! that open.

use std::time::Duration;

use process_alive::{Pid, State};

const INTERVAL: Duration = Duration::from_secs(1);

/// Never ends for a process that was not there at first, such as one outside our container.
pub(super) async fn death(id: Option<u64>) {
    let id = id.filter(|id| (1..=i32::MAX as u64).contains(id)).map(|id| id as u32);
    let Some(id) = id.filter(|&id| !is_dead(id)) else { return std::future::pending().await };
    while !is_dead(id) {
        tokio::time::sleep(INTERVAL).await;
    }
}

fn is_dead(id: u32) -> bool {
    process_alive::state(Pid::from(id)) == State::Dead
}
