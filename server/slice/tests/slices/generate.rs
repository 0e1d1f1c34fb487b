//! Random nets with the shapes that the rules look for, and with near misses of them.

use fastrand::Rng;
use net::{Formula, Net, PlaceId, Property, Quantifier, Question, Temporal};

use crate::support::read;

const DECLARATIONS: &str = "
color C = 1..3; color B = enum { a, b }; color P = C * B; color N = int 0..2;
subset S of C = { 1, 3 };
var x, y: C; var u, v: B; var n: N; var s: S;
";

/// A place's type, with its usual terms, rarer ones, markings, and a color.
type Kind =
    (&'static str, &'static [&'static str], &'static [&'static str], &'static [&'static str]);

const KINDS: [Kind; 6] = [
    ("", &["1"], &["2", "n"], &["1", "2", "3"]),
    (
        ": C",
        &["x", "x", "y"],
        &["1", "x + 1", "2'x", "1'x + 1'y", "C.all", "C.all - 1'x", "if u == a then x", "n'x", "s"],
        &["1'1", "C.all", "2'2", "1'1 + 1'3"],
    ),
    (": B", &["u"], &["a", "b", "v", "B.all", "{ w for w: B if w != u }"], &["a", "B.all"]),
    (
        ": P",
        &["(x, u)"],
        &["(y, u)", "(x, a)", "(x + 1, v)", "(C.all, u)", "(x, B.all)", "1'(x, u) + 1'(y, v)"],
        &["(1, a)", "(C.all, b)", "2'(2, b)"],
    ),
    (": N", &["n"], &["n + 1", "n - 1", "1'0", "2 / n"], &["1'0", "1'1 + 1'2"]),
    (": S", &["s", "x"], &["x + 1", "1", "S.all"], &["1'1", "S.all"]),
];

const GUARDS: [&str; 8] =
    ["x == y", "x != y", "x == 1", "x != 1", "u == a", "y == x + 1", "2 / n == 1", "x == s"];

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

fn term(rng: &mut Rng, kind: Kind) -> &'static str {
    let is_rare = rng.u8(..5) == 0;
    pick(rng, if is_rare { kind.2 } else { kind.1 })
}

/// Its properties each speak of one marking.
pub fn net_text(rng: &mut Rng) -> String {
    let palette = [rng.usize(..KINDS.len()), rng.usize(..4), rng.usize(..2)];
    let mut kinds: Vec<Kind> = (0..rng.usize(3..8)).map(|_| KINDS[pick(rng, &palette)]).collect();
    let places = kinds.len();
    let mut markings: Vec<_> = (0..places)
        .map(|at| (at == 0 || rng.u8(..4) == 0).then(|| pick(rng, kinds[at].3)))
        .collect();
    let mut transitions: Vec<Vec<(&str, usize, &str)>> = Vec::new();
    for index in 0..rng.usize(places - 1..places + 3) {
        let mut ends = vec![("in", index % places)];
        let next = if rng.u8(..4) == 0 { rng.usize(..places) } else { (index + 1) % places };
        ends.extend((rng.u8(..12) > 0).then_some(("out", next)));
        while rng.u8(..4) == 0 {
            let kind = pick(rng, &["in", "in", "out", "out", "read", "unless", "inhibit"]);
            ends.push((kind, rng.usize(..places)));
        }
        let arcs = ends.into_iter().map(|(kind, place)| match kind {
            "inhibit" => (kind, place, pick(rng, &["1", "2", "4"])),
            _ => (kind, place, term(rng, kinds[place])),
        });
        transitions.push(arcs.collect());
        if rng.u8(..10) == 0 {
            transitions.push(transitions[transitions.len() - 1].clone());
        }
    }
    // A place that follows another, or nearly does.
    if rng.bool() {
        let model = rng.usize(..places);
        kinds.push(if rng.u8(..3) == 0 { KINDS[0] } else { kinds[model] });
        markings.push(markings[model].map(|_| pick(rng, kinds[places].3)));
        for arcs in &mut transitions {
            for (kind, _, own) in arcs.clone().into_iter().filter(|arc| arc.1 == model) {
                let is_copied = kinds[places] == kinds[model] && rng.u8(..8) > 0;
                if kind != "inhibit" {
                    arcs.push((
                        kind,
                        places,
                        if is_copied { own } else { term(rng, kinds[places]) },
                    ));
                }
            }
        }
    }

    let mut text = DECLARATIONS.to_owned();
    for (index, (kind, marking)) in kinds.iter().zip(markings).enumerate() {
        let marking = marking.map(|tokens| format!(" = {tokens}")).unwrap_or_default();
        text += &format!("place p{index}{}{marking};\n", kind.0);
    }
    for (index, arcs) in transitions.iter().enumerate() {
        let guard = (rng.u8(..6) == 0).then(|| format!(" if {}", pick(rng, &GUARDS)));
        let arcs = arcs.iter().map(|(kind, place, term)| format!(" {kind} p{place}: {term};"));
        let (guard, arcs) = (guard.unwrap_or_default(), arcs.collect::<String>());
        text += &format!("transition t{index}{guard} {{{arcs} }}\n");
    }
    for index in 0..6 {
        text += &format!("property a{index}: {};\n", atom(rng, &kinds, transitions.len()));
    }
    text
}

fn atom(rng: &mut Rng, kinds: &[Kind], transitions: usize) -> String {
    let (place, other) = (rng.usize(..kinds.len()), rng.usize(..kinds.len()));
    let (comparison, count) = (pick(rng, &[">=", ">=", "<", "==", "!="]), rng.u8(1..4));
    match (rng.u8(..14), kinds[place].0) {
        (0, _) => "deadlock".to_owned(),
        (1..4, _) => format!("enabled(t{})", rng.usize(..transitions)),
        (4, _) => format!("count(p{place}) {comparison} count(p{other})"),
        (5, _) => format!("2 / count(p{place}) == 1 or count(p{other}) == 0"),
        (6..8, ": C") => format!("count(p{place}, {count}) {comparison} 1"),
        (9, ": C") => format!("count(p{place}, {{ 1, 2 }}) {comparison} count(p{other})"),
        (8, ": C") => format!("all(count(p{place}, c) {comparison} 1 for c: C)"),
        (6..9, ": P") => format!("count(p{place}, (C.all, a)) {comparison} 1"),
        _ => format!("count(p{place}) {comparison} {count}"),
    }
}

/// The net of [`net_text`], with questions of every kind for properties.
pub fn with_questions(rng: &mut Rng, text: &str, count: usize) -> Net {
    let mut net = read(text);
    let atoms = std::mem::take(&mut net.properties);
    for index in 0..count {
        let question = match rng.u8(..10) {
            0 => {
                let places = (0..rng.u8(1..3)).map(|_| PlaceId(rng.u32(..net.places.len() as u32)));
                Question::Bound(places.collect())
            }
            1..4 => Question::Holds(formula(rng, &atoms, 0).reachable()),
            4..6 => Question::Holds(formula(rng, &atoms, 0).always()),
            6 | 7 => Question::Holds(temporal(rng, &atoms, 0)),
            8 => Question::Holds(temporal(rng, &atoms, 1)),
            _ => Question::Holds(formula(rng, &atoms, 2)),
        };
        net.properties.push(Property { name: format!("q{index}"), question, ..atoms[0].clone() });
    }
    net
}

fn formula(rng: &mut Rng, atoms: &[Property], depth: u8) -> Formula {
    match (rng.u8(..8), &atoms[rng.usize(..atoms.len())].question) {
        (0, _) => formula(rng, atoms, depth).negated(),
        (1, _) => Formula::And(vec![formula(rng, atoms, depth), formula(rng, atoms, 0)]),
        (2, _) => Formula::Or(vec![formula(rng, atoms, 0), formula(rng, atoms, depth)]),
        (_, Question::Holds(atom)) if depth == 0 => atom.clone(),
        _ => temporal(rng, atoms, depth - 1),
    }
}

fn temporal(rng: &mut Rng, atoms: &[Property], depth: u8) -> Formula {
    let part = formula(rng, atoms, depth);
    let temporal = match rng.u8(..8) {
        0 => Temporal::Next(part),
        1 => Temporal::Until { before: formula(rng, atoms, 0), reach: part },
        2..5 => Temporal::Finally(part),
        _ => Temporal::Globally(part),
    };
    Formula::on_runs(pick(rng, &[Quantifier::All, Quantifier::Any]), temporal)
}
