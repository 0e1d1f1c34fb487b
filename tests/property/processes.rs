//! Random nets of a few tokens that move about, as in models of processes. Most are bounded, and
//! many have the chains, locks and invariants that token bounds and slices feed on.

use fastrand::Rng;
use net::Net;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Plain,
    Single,
    Pair,
}

struct Writer {
    random: Rng,
    places: Vec<Kind>,
    transitions: usize,
}

pub fn generate(seed: u64) -> Net {
    let mut random = Rng::with_seed(seed);
    let kinds = [Kind::Plain, Kind::Single, Kind::Single, Kind::Single, Kind::Pair];
    let places = (0..random.usize(3..=7)).map(|_| kinds[random.usize(..kinds.len())]).collect();
    let mut writer = Writer { transitions: random.usize(2..=7), random, places };
    let text = writer.net();
    let source = syntax::read(&text, "processes", &[]);
    assert_eq!(source.problems, [], "{text}");
    Net::clone(&source.net)
}

impl Writer {
    fn pick<'a>(&mut self, texts: &[&'a str]) -> &'a str {
        texts[self.random.usize(..texts.len())]
    }

    fn one_in(&mut self, chances: u32) -> bool {
        self.random.u32(..chances) == 0
    }

    fn net(&mut self) -> String {
        let mut text =
            format!("color A = {}; var x, y: A;\n", self.pick(&["1..2", "1..3", "int 1..3"]));
        for (place, kind) in self.places.clone().into_iter().enumerate() {
            let (sort, markings) = match kind {
                Kind::Plain => ("", ["1", "1", "2"]),
                Kind::Single => (": A", ["A.all", "A.all", "1'1 + 1'2"]),
                Kind::Pair => (": A * A", ["(A.all, 1)", "(1, 2) + (2, 1)", "(A.all, A.all)"]),
            };
            let is_marked = place == 0 || self.one_in(3);
            let marking =
                if is_marked { format!(" = {}", self.pick(&markings)) } else { String::new() };
            text += &format!("place p{place}{sort}{marking};\n");
        }
        for transition in 0..self.transitions {
            text += &self.transition(transition);
        }
        for property in 0..self.random.usize(1..=2) {
            text += &format!("property q{property}: {};\n", self.property());
        }
        text
    }

    fn arc(&mut self, kind: &str, place: usize) -> String {
        let is_odd = self.one_in(4);
        let terms: &[&str] = match (self.places[place], is_odd) {
            (Kind::Plain, false) => &["1"],
            (Kind::Plain, true) => &["1", "2", "if x == 1 then 1"],
            (Kind::Single, false) => &["x"],
            (Kind::Single, true) => {
                &["y", "y", "x + 1", "1", "A.all", "A.all", "{ x, y }", "2'x", "if x != y then x"]
            }
            (Kind::Pair, false) => &["(x, y)"],
            (Kind::Pair, true) => &["(y, x)", "(x, x)", "(x, A.all)", "(x, 1)"],
        };
        format!("{kind} p{place}: {}; ", self.pick(terms))
    }

    fn transition(&mut self, index: usize) -> String {
        let count = self.places.len();
        let from = if self.one_in(4) { self.random.usize(..count) } else { index % count };
        let to = if self.one_in(3) { self.random.usize(..count) } else { (from + 1) % count };
        let mut arcs = self.arc("in", from) + &self.arc("out", to);
        for (kind, chances) in [("in", 3), ("out", 4), ("read", 7), ("unless", 12), ("inhibit", 10)]
        {
            let place = self.random.usize(..count);
            match kind {
                _ if !self.one_in(chances) => {}
                "inhibit" => arcs += &format!("inhibit p{place}: {}; ", self.random.u8(1..5)),
                _ => arcs += &self.arc(kind, place),
            }
        }
        let guard =
            if self.one_in(5) { self.pick(&["if x != y", "if x < y", "if x != 1"]) } else { "" };
        format!("transition t{index} {guard} {{ {arcs}}}\n")
    }

    fn atom(&mut self) -> String {
        let (place, other) =
            (self.random.usize(..self.places.len()), self.random.usize(..self.places.len()));
        let (is, count) = (self.pick(&["<=", ">=", "==", ">"]), self.random.u8(..4));
        match (self.random.u8(..10), self.places[place]) {
            (0, _) => "deadlock".to_owned(),
            (1 | 2, _) => format!("enabled(t{})", self.random.usize(..self.transitions)),
            (3, _) => format!("count(p{place}) {is} count(p{other})"),
            (4, Kind::Single) => format!("count(p{place}, 2) {is} 1"),
            (4, Kind::Pair) => format!("any(count(p{place}, (a, A.all)) {is} 2 for a: A)"),
            _ => format!("count(p{place}) {is} {count}"),
        }
    }

    fn property(&mut self) -> String {
        let operators = [
            "reachable",
            "reachable",
            "reachable",
            "always",
            "always",
            "always not",
            "eventually",
            "always reachable",
        ];
        let (operator, first) = (self.pick(&operators), self.atom());
        match self.random.u8(..4) {
            0 => format!(
                "{operator} ({first} {} {})",
                self.pick(&["and", "or", "and not"]),
                self.atom()
            ),
            _ => format!("{operator} {first}"),
        }
    }
}
