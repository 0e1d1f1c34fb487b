//! Small files in the manner of other tools, each with its right result at its top.

use std::path::Path;

use expect_test::expect;

use crate::support::*;

#[test]
fn each_file_is_read_or_refused_once() {
    let mut summary = String::new();
    for (name, text) in files_in(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/faults")) {
        let found = problems(&text);
        let result = if found.is_empty() { one_line(&text) + &omissions(&text) } else { found };
        summary += &format!("{name}\n{result}");
    }
    expect![[r#"
        data-net-guard-only.pnml
        unsupported [false] this is a data Petri net: a `guard` on its variables cannot be unfolded, and without the guard the transition would fire where it must not
        data-net.pnml
        unsupported [(fee&gt;10)] this is a data Petri net: a `guard` on its variables cannot be unfolded, and without the guard the transition would fire where it must not
        epnk-no-ids.pnml
        unsupported [//@net.0/@page.0/@object.0] this net was saved by ePNK without ids, so its arcs cannot name their ends; in ePNK, choose "Add missing IDs" and save it again
        equality-of-three.pnml
        place p: C; transition t if x == y and y == z {}
        finalmarking-in-place.pnml
        place a = 1; place b; transition go { in a; out b; }
        game-player.pnml
        place a = 1; place b; transition go { in a; out b; }
        greatspn-arc-guard.pnml
        unsupported [[v == k2]&lt;v&gt;] GreatSPN's export has dropped the `[guard]` in this text from the `<structure>`, so the file describes another net; open the `.PNPRO` itself
        greatspn-parameter-range.pnml
        unsupported [M] `M` is a parameter where PNML needs a number, as GreatSPN's export leaves it; put its value there, or open the `.PNPRO` itself
        module-wrapper.pnml
        place a = 1; place b; transition go { in a; out b; }
        oryx-value-and-text.pnml
        place a = 1; place b; transition go { in a; out b; }
        pipe-untimed.pnml
        place a = 1; place b; transition go { in a; out b; }
        place-to-place.pnml
        invalid-declaration [arc] this arc joins two places, `a` and `b`, but must join a place and a transition
        pneditor-token.pnml
        place a = 1; place b; transition go { in a; out b; }
        snakes.pnml
        unsupported [type] this is a colored net of SNAKES, whose tokens and inscriptions are Python and cannot be unfolded; write it as `.cpnet`
        stochastic-priority.pnml
        place a = 1; place b; place c; transition fast priority 1 { in a; out b; } transition slow { in a; out c; }
        Rates [EXPONENTIAL] Rates and firing weights are left out. They do not change what can happen, but the quotient does not preserve them.
        stray-text.pnml
        place a: Two; transition make { out a: v; }
        verifypn-engine-input.pnml
        place a: K = K.all; place b; transition go { in a: k; out b; }
        woped-subprocess.pnml
        place a = 1; place b; transition inner { in a; out b; }
        yasper-inhibitor.pnml
        place a = 2; place b; transition go { in a; out b; inhibit b; }
    "#]].assert_eq(&summary);
}
