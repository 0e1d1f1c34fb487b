//! PNML to `.cpnet` to PNML gives the same net.

use anyhow::{Context, ensure};
use cpnls_tests::Sizes;

use crate::verdicts::Verdicts;
use crate::{CPNLS, assert_valid, cpnls, for_each_net, shared, succeed};

#[test]
fn round_trip_keeps_sizes_and_verdicts_and_is_valid() {
    let Some(shared) = shared() else { return };
    let (folder, mut files) = (tempfile::tempdir().unwrap(), Vec::new());
    for_each_net(&shared, 230, |case| {
        let [text, back] = ["cpnet", "pnml"]
            .map(|extension| folder.path().join(format!("{}.{extension}", case.instance.name)));
        succeed(cpnls("convert", &case.instance.model).arg("-o").arg(&text)).context("to text")?;
        succeed(cpnls("convert", &text).arg("-o").arg(&back)).context("back to PNML")?;
        let (found, expected) = (Sizes::of(&CPNLS, &back)?, case.sizes()?);
        ensure!(found == expected, "the round trip has {found:?}, not {expected:?}");
        if let Some(verdicts) = Verdicts::of(&shared, &case.instance)? {
            verdicts.check_answers(&back, &[], false)?;
        }
        files.push(back);
        Ok(true)
    });
    assert_valid(&shared, "symmetricnet.pntd", &files);
}
