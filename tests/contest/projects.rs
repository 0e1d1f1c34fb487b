//! GreatSPN's and TAPAAL's own example projects.

use std::path::Path;

use anyhow::{Result, ensure};
use serde_json::Value;

use crate::{cpnls, shared, succeed};

/// The places and transitions without reductions, and with all of them.
fn sizes(file: &Path, options: &[String]) -> Result<[String; 4]> {
    let report = succeed(cpnls("size", file).args(["--format", "json"]).args(options))?;
    let report: Value = serde_json::from_slice(&report)?;
    let paths = ["/naive/places", "/naive/transitions", "/full/places", "/full/transitions"];
    Ok(paths.map(|path| report.pointer(path).and_then(Value::as_str).unwrap_or("").to_owned()))
}

/// The sizes of a project, which it must have as `.cpnet` too.
fn sizes_in_both_forms(file: &Path, options: &[String]) -> Result<[String; 4]> {
    let folder = tempfile::tempdir()?;
    let text = folder.path().join("converted.cpnet");
    let ignore = ["--ignore", "time,priorities"];
    succeed(cpnls("convert", file).args(options).args(ignore).arg("-o").arg(&text))?;
    let (own, converted) = (sizes(file, options)?, sizes(&text, &[])?);
    ensure!(own == converted, "it has {own:?}, but {converted:?} once converted");
    Ok(own)
}

#[test]
fn greatspn_projects_have_the_sizes_of_its_own_unfolder() {
    let Some(folder) = shared().map(|it| it.join("projects/greatspn")) else { return };
    let table = std::fs::read_to_string(folder.join("sizes.tsv")).unwrap();
    let check = |row: &str| -> Result<()> {
        let cells: Vec<&str> = row.split('\t').collect();
        let constants = cells[2].split(' ').filter(|it| *it != "-").map(|it| format!("-D{it}"));
        let options: Vec<String> = constants.chain([format!("--net={}", cells[1])]).collect();
        let found = sizes_in_both_forms(&folder.join(cells[0]), &options)?;
        ensure!(found[..2] == cells[3..], "it has {:?}", &found[..2]);
        Ok(())
    };
    let rows = table.lines().skip(1);
    assert!(rows.clone().count() >= 47);
    let failures: Vec<_> =
        rows.filter_map(|row| Some(format!("{row}: {}", check(row).err()?))).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn tapaal_projects_open_and_convert() {
    let Some(folder) = shared().map(|it| it.join("projects/tapaal")) else { return };
    let files: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(files.len() >= 29);
    let failure = |file: &Path| {
        Some(format!("{}: {}", file.display(), sizes_in_both_forms(file, &[]).err()?))
    };
    let failures: Vec<_> = files.iter().filter_map(|file| failure(file)).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
