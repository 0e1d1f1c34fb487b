//! Whole models.

use std::path::Path;

/// The examples, and the models beside the repository if they are there.
pub(crate) fn sources() -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut sources = Vec::new();
    for folder in ["examples", "../shared/models", "../shared/bugs"] {
        let Ok(entries) = root.join(folder).read_dir() else {
            eprintln!("skipped: {folder} is absent");
            continue;
        };
        let paths = entries.map(|entry| entry.unwrap().path());
        let nets = paths.filter(|path| path.extension().is_some_and(|it| it == "cpnet"));
        sources.extend(nets.map(|path| std::fs::read_to_string(path).unwrap()));
    }
    assert!(!sources.is_empty());
    sources
}

#[test]
fn every_model_reads_whole() {
    for text in sources() {
        let net = crate::read_valid(&text).net;
        assert!(!net.places.iter().any(|place| place.damaged), "{text}");
        assert_eq!(net.properties.len(), text.matches("\nproperty ").count(), "{text}");
    }
}
