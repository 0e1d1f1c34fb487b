//! Generated `.cpnet` texts.

fn repeat(header: &str, count: usize, block: impl Fn(usize) -> String) -> String {
    (0..count).map(block).fold(header.to_owned(), |text, block| text + &block)
}

fn header(colors: u64) -> String {
    format!("const N = {colors};\ncolor C = 1..N;\nvar x, y: C;\n")
}

pub fn guards<const COPIES: usize>(colors: u64) -> String {
    repeat(&header(colors), COPIES, |n| {
        format!(
            "place a{n}: C = C.all;\nplace b{n}: C;\n\
             transition t{n} if x < N / 2 + {n} {{ in a{n}: x; out b{n}: x; }}\n\
             transition u{n} if x >= N / 4 {{ in b{n}: x; }}\n"
        )
    })
}

pub fn counters<const COPIES: usize>(colors: u64) -> String {
    repeat(&header(colors), COPIES, |n| {
        format!(
            "place c{n}: C = 1'1;\n\
             transition t{n} if x < N - {n} - 1 {{ in c{n}: x; out c{n}: x + 1; }}\n"
        )
    })
}

/// The lines of one stage of [`pipeline`].
pub const STAGE_LINES: usize = 20;

/// A ring of stages, each with three places and three transitions.
pub fn pipeline(stages: u64) -> String {
    let header = "const LIMIT = 90;\ncolor Job = 1..100;\ncolor Worker = 1..8;\n\
                  color Task = Job * Worker;\nvar j: Job;\nvar w: Worker;\n";
    repeat(header, stages as usize, |n| {
        let (next, urgent) = ((n + 1) % stages as usize, 5 + n % 7);
        let jobs = if n == 0 { " = Job.all" } else { "" };
        format!(
            "
place queue{n}: Job{jobs};
place idle{n}: Worker = Worker.all;
place busy{n}: Task;

transition start{n} if j <= LIMIT and (w < 4 or j > {urgent}) {{
  in queue{n}: j;
  in idle{n}: w;
  out busy{n}: (j, w);
}}
transition finish{n} {{
  in busy{n}: (j, w);
  out idle{n}: w;
  out queue{next}: j;
}}
transition retry{n} if w == 8 {{
  in busy{n}: (j, w);
  out idle{n}: w;
  out queue{n}: j;
}}
"
        )
    })
}

/// Unfolds to `colors`² transitions, none of which merge.
pub fn pairs(colors: u64) -> String {
    header(colors)
        + "place free: C = C.all;\nplace held: C;\n\
           transition take { in free: x; out held: y; }\n\
           transition give { in held: x; in free: x; out free: x + 1; }\n"
}

/// A P/T net with an invariant over all places, whose linear programs take seconds.
pub fn dense(places: usize, transitions: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let weights: Vec<u8> = (0..places).map(|_| random.u8(1..=9)).collect();
    let mut text = "property full: reachable count(p1) >= 900000;\n".to_owned();
    text.extend((0..places).map(|n| format!("place p{n} = {};\n", random.u8(5..=30))));
    text.extend((0..transitions).map(|n| {
        let mut ends = random.choose_multiple(0..places, 8);
        random.shuffle(&mut ends);
        let arcs = ends.chunks(2).map(|pair| {
            let [from, to] = [pair[0], pair[1]];
            format!(" in p{from}: {}; out p{to}: {};", weights[to], weights[from])
        });
        format!("transition t{n} {{{} }}\n", arcs.collect::<String>())
    }));
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn models_are_valid() {
        for text in [guards::<2>(1000), counters::<2>(1000), pipeline(3), pairs(10)] {
            assert_eq!(syntax::read(&text, "net", &[]).problems, []);
        }
        assert_eq!(pipeline(2).lines().count() - pipeline(1).lines().count(), STAGE_LINES);
    }
}
