//! Every net loads, and its sizes are right and small.

use anyhow::ensure;
use cpnls_tests::count_written_nodes;

use crate::{CPNLS, assert_valid, cpnls, for_each_net, shared, succeed};

#[test]
fn all_nets_check_without_errors() {
    let Some(shared) = shared() else { return };
    for_each_net(&shared, 230, |case| {
        succeed(&mut cpnls("check", &case.instance.model)).map(|_| true)
    });
}

#[test]
fn all_sizes_are_exact() {
    let Some(shared) = shared() else { return };
    for_each_net(&shared, 230, |case| {
        let sizes = case.sizes()?;
        ensure!(sizes.exact, "not exact: {sizes:?}");
        Ok(true)
    });
}

#[test]
fn approximation_is_the_least_one() {
    let Some(shared) = shared() else { return };
    for_each_net(&shared, 181, |case| {
        let Some(expected) = case.instance.approximation else { return Ok(false) };
        let found = case.sizes()?.approximation;
        ensure!(found == expected, "{found}, not {expected}");
        Ok(true)
    });
}

/// verifypn's net lacks most values of its back-off counter; see docs/benchmarks.md.
const LOST_BY_VERIFYPN: &str = "VehicularWifi-COL-none";

#[test]
fn no_net_is_larger_than_attainable_or_than_a_peer_s() {
    let Some(shared) = shared() else { return };
    for_each_net(&shared, 220, |case| {
        let target = match case.instance.name.as_str() {
            LOST_BY_VERIFYPN => case.instance.mcc.map(|peer| peer.nodes.total()),
            _ => case.instance.size_target(),
        };
        let Some(target) = target else { return Ok(false) };
        let full = case.sizes()?.full;
        ensure!(full.total() <= target, "{full} is over {target} in all");
        Ok(true)
    });
}

/// The benchmark counts the larger unfoldings.
#[test]
fn sizes_equal_what_unfold_writes() {
    let Some(shared) = shared() else { return };
    for_each_net(&shared, 190, |case| {
        let sizes = case.sizes()?;
        let methods: [(_, &[&str], u128); 4] = [
            (sizes.full, &[], 50_000),
            (sizes.naive, &["--naive"], 3_000),
            (sizes.approximation, &["--no-quotient", "--no-folding"], 3_000),
            (sizes.quotient, &["--no-approximation", "--no-folding"], 3_000),
        ];
        let mut applied = false;
        for (size, switches, _) in
            methods.into_iter().filter(|(size, _, most)| size.total() <= *most)
        {
            let written = count_written_nodes(&CPNLS, &case.instance.model, switches)?;
            ensure!(written == size, "unfold {switches:?} writes {written}, not {size}");
            applied = true;
        }
        Ok(applied)
    });
}

#[test]
fn unfolded_nets_are_valid_pnml() {
    let Some(shared) = shared() else { return };
    let (folder, mut files) = (tempfile::tempdir().unwrap(), Vec::new());
    for_each_net(&shared, 100, |case| {
        if case.sizes()?.full.total() > 2_000 {
            return Ok(false);
        }
        let file = folder.path().join(format!("{}.pnml", case.instance.name));
        succeed(cpnls("unfold", &case.instance.model).arg("-o").arg(&file))?;
        files.push(file);
        Ok(true)
    });
    assert_valid(&shared, "ptnet.pntd", &files);
}
