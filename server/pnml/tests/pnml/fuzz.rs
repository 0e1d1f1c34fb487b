//! Seeded mutations of valid files. `CPNLS_FUZZ_ROUNDS` makes the run longer.

use fastrand::Rng;
use net::Code;

use crate::support::*;
use crate::writing::EVERYTHING;

const FRAGMENTS: &[&str] = &[
    "<",
    ">",
    "/",
    "'",
    "\"",
    "&",
    "&#",
    ";",
    "é",
    "\u{feff}",
    "\r",
    "<!--",
    "<![CDATA[",
    "<?",
    "<!DOCTYPE [",
    "<subterm/>",
    "<subterm>",
    "</subterm>",
    "<graphics>",
    "<>",
    "</>",
    "p:",
    "-",
    "0",
    "9223372036854775807",
];

/// The byte ranges of whole elements.
fn elements(text: &str) -> Vec<(usize, usize)> {
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for (start, _) in text.match_indices('<') {
        let end = text[start..].find('>').map_or(text.len(), |length| start + length + 1);
        if text[start..].starts_with("</") {
            found.extend(open.pop().map(|start| (start, end)));
        } else if text[..end].ends_with("/>") {
            found.push((start, end));
        } else {
            open.push(start);
        }
    }
    found
}

/// The byte ranges of attribute values.
fn values(text: &str) -> Vec<(usize, usize)> {
    let quotes: Vec<usize> = text.match_indices(['"', '\'']).map(|(at, _)| at).collect();
    quotes.chunks_exact(2).map(|pair| (pair[0] + 1, pair[1])).collect()
}

/// Most mutations keep the XML well-formed, to reach past the parser.
fn mutate(text: &mut String, rng: &mut Rng) {
    let pieces = if rng.bool() { elements(text) } else { values(text) };
    let (Some(&(start, end)), Some(&(from, to))) = (rng.choice(&pieces), rng.choice(&pieces))
    else {
        return;
    };
    let other = text[from..to].to_owned();
    let at = (0..=rng.usize(..=text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap();
    match rng.u8(..12) {
        0 => text.insert_str(at, rng.choice(FRAGMENTS).unwrap()),
        1 => text.truncate(at),
        2 => text.replace_range(start..end, rng.choice(FRAGMENTS).unwrap()),
        3 | 4 => text.replace_range(start..end, ""),
        5 => text.insert_str(end, &other),
        _ => text.replace_range(start..end, &other),
    }
}

fn for_each_mutant(seeds: &[String], check: impl Fn(&str) + std::panic::RefUnwindSafe) {
    let rounds = std::env::var("CPNLS_FUZZ_ROUNDS").map_or(1000, |rounds| rounds.parse().unwrap());
    for round in 0..rounds {
        let mut rng = Rng::with_seed(round);
        let mut text = rng.choice(seeds).unwrap().clone();
        (0..rng.u8(1..4)).for_each(|_| mutate(&mut text, &mut rng));
        assert!(std::panic::catch_unwind(|| check(&text)).is_ok(), "round {round}:\n{text}");
    }
}

#[test]
fn a_mutant_has_a_problem_or_is_a_net_that_both_formats_can_hold() {
    let operators = operator("f", &[("v", "E"), ("w", "R")], "add(tuple(#g(?v) ?w) ?p)")
        + &operator("g", &[("u", "E")], "successor(successor(?u))");
    let seeds = [
        cpnls_pnml::write(&from_source(EVERYTHING)).unwrap(),
        with_arc(&operators, "P", "subtract(#f(?x r2) numberof(cardinality(all:R) tuple(#ab ?n)))"),
        with_guard(
            "",
            "imply(equality(part(?x) #ab) or(inequality(tuple(#a ?n) ?p) lt(mod(7 2) 3) ?flag))",
        ),
        plain(
            "<place id='p'><initialMarking><text>2</text></initialMarking></place><transition id='t'/>\
            <referencePlace id='r' ref='p'/><arc id='a' source='r' target='t' type='inhibitor' weight='2'/>",
        ),
    ];
    for_each_mutant(&seeds, |text| {
        let document = cpnls_pnml::read(text);
        describe(text, &document.problems);
        assert!(!document.nets.is_empty() || !document.problems.is_empty());
        for net in document.nets.iter().map(|element| &element.net) {
            assert!(net.references.iter().all(|it| text.get(it.span.range()).is_some()));
            let source = syntax::print(net);
            if document.problems.is_empty() {
                // The text front end checks types independently.
                let found = syntax::read(&source, "net", &[]).problems;
                assert!(
                    found.iter().all(|it| it.code == Code::LimitExceeded),
                    "{source}\n{found:?}"
                );
                if let Err(problem) = cpnls_pnml::write(net) {
                    let is_lacking = problem.message.contains("`unless`");
                    assert!(problem.code == Code::LimitExceeded || is_lacking, "{problem:?}");
                }
            }
        }
    });
}
