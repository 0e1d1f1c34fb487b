//! Whole models.

use std::path::Path;

/// Those beside the repository are skipped if they are not there.
fn sources(folders: &[&str]) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut sources = Vec::new();
    for folder in folders {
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
    for text in sources(&["examples", "../shared/models", "../shared/bugs"]) {
        let net = crate::read_valid(&text).net;
        assert!(!net.places.iter().any(|place| place.damaged), "{text}");
        let printed = cpnls_syntax::print(&net);
        assert_eq!(
            crate::behavior::markings(&crate::read_valid(&printed).net),
            crate::behavior::markings(&net)
        );
        let formatted = cpnls_syntax::format(&text);
        assert_eq!(cpnls_syntax::format(&formatted), formatted);
        assert_eq!(cpnls_syntax::print(&crate::read_valid(&formatted).net), printed);
        assert_eq!(net.properties.len(), text.matches("\nproperty ").count(), "{text}");
    }
}

/// Whatever is lost has an error, no fix overlaps itself, and what reads whole also prints.
#[test]
fn a_mutated_model_never_fails_in_silence() {
    const SIGNS: [&str; 24] = [
        "if", "then", "else", "for", "_", "::", "++", "[", "]", "{", "}", "(", ")", ",", ".", "'",
        "int", "0", "-", "max(", "empty", "all", "in", "..",
    ];
    let (texts, mut random) = (sources(&["examples"]), fastrand::Rng::with_seed(10));
    let rounds = std::env::var("CPNLS_CASES").map_or(600, |it| it.parse().unwrap());
    for _ in 0..rounds {
        let source = crate::read(&texts[random.usize(..texts.len())]);
        let tokens = source.tree().descendants_with_tokens().filter_map(|it| it.into_token());
        let mut words: Vec<String> =
            tokens.filter(|it| !it.kind().is_trivia()).map(|it| it.text().to_owned()).collect();
        let nodes: Vec<_> =
            source.tree().descendants().filter(|it| it.kind().is_expression()).collect();
        for _ in 0..random.usize(1..3) {
            let at = random.usize(..words.len());
            let term = nodes[random.usize(..nodes.len())].to_string();
            words[at] = match random.usize(..6) {
                0 => String::new(),
                1 => format!("{} {}", SIGNS[random.usize(..SIGNS.len())], words[at]),
                2 => words[random.usize(..words.len())].clone(),
                3 => format!("({term})"),
                _ => term,
            };
        }
        let text = words.join(" ");
        let source = crate::read(&text);
        cpnls_syntax::format(&text);
        for fix in source.problems.iter().flat_map(|problem| &problem.fixes) {
            assert!(fix.edits.is_sorted_by(|a, b| a.span.end <= b.span.start), "{text}");
        }
        if source.problems.is_empty() {
            let net = &source.net;
            assert!(
                !net.places.iter().any(|it| it.damaged)
                    && !net.transitions.iter().any(|it| it.damaged),
                "{text}"
            );
            assert_eq!(
                net.properties.len(),
                source
                    .tree()
                    .children()
                    .filter(|it| it.kind() == cpnls_syntax::Kind::Property)
                    .count(),
                "{text}"
            );
            crate::read_valid(&cpnls_syntax::print(net));
        }
    }
}
