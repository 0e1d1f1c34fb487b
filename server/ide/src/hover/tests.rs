use expect_test::{Expect, expect};
use reports::{Analyses, fixture};

use super::hover;

const NET: &str = "/// How many there are.
const N = 5;
color A = 1..N;
var x: A;
/// Where it *starts*.
place p1: A = A.all;
place p2: A;
transition t1 if x < 3 { in p1: x; out p2: x; inhibit p2: 2; }
transition t2 if x != 2 { in p2: x; }
transition t3 { in p2: 4; }";

fn check(text: &str, expected: Expect) {
    let (document, offset) = fixture::cursor(text);
    let hover = hover(&document, &fixture::analyze(&document), &[], offset);
    let rendered =
        hover.map(|it| format!("«{}»\n{}", &document.text()[it.span.range()], it.markdown()));
    expected.assert_eq(&rendered.unwrap_or_default());
}

/// `marked` is a part of [`NET`] with the cursor in it.
fn check_in_net(marked: &str, expected: Expect) {
    check(&NET.replacen(&marked.replace("$0", ""), marked, 1), expected);
}

#[test]
fn place_with_classes() {
    check_in_net(
        "in p$01",
        expect![[r#"
            «p1»
            ```cpnet
            place p1: A = A.all
            ```

            Where it *starts*.

            - Color set `A`: 5 colors
            - May be reachable: `1..5` (5 of 5 colors)
            - Classes: `{3..5}`, `1`, `2`
            - Kept apart: the arc from `t1` to `p2` tells 1 from 2
            - Unfolds to 3 P/T places
            - At most 5 tokens
            - At most 1 token of each color"#]],
    );
}

#[test]
fn place_with_unreachable_colors() {
    check_in_net(
        "place $0p2",
        expect![[r#"
            «p2»
            ```cpnet
            place p2: A
            ```

            - Color set `A`: 5 colors
            - May be reachable: `1..2` (2 of 5 colors)
            - Unreachable: `3..5`
            - Why: the guard of `t1` keeps {3..5} out of `p2`
            - This limits `t2`.
            - Classes: each color is its own
            - Kept apart: the guard of `t2` tells 1 from 2
            - Unfolds to 2 P/T places, and one that sums them for inhibitor arcs
            - At most 5 tokens: `p1` and `p2` hold at most 5 tokens together
            - At most 1 token of each color: `p1` and `p2` hold at most 1 token together for each value"#]],
    );
}

#[test]
fn transitions() {
    check_in_net(
        "t2$0",
        expect![[r#"
            «t2»
            ```cpnet
            transition t2 if x != 2
            ```

            - Bindings that pass the guard: 4
            - Live: 1 that may fire
            - Dead: 3 (`x = 3..5`)
            - Why: `t2` needs {3..5} from `p2`
            - Root cause: the guard of `t1` keeps {3..5} out of `p2`
            - After merging: 1 P/T transition"#]],
    );
    check_in_net(
        "$0t3",
        expect![[r#"
        «t3»
        ```cpnet
        transition t3
        ```

        - Bindings: 1
        - Live: 0, so it can never fire
        - Dead: 1
        - Why: `t3` needs 4 from `p2`
        - Root cause: the guard of `t1` keeps {3..5} out of `p2`
        - After merging: 0 P/T transitions"#]],
    );
}

#[test]
fn variable_in_a_transition() {
    check_in_net(
        "out p2: $0x",
        expect![[r#"
        «x»
        ```cpnet
        var x: A
        ```

        - Color set `A`: 5 colors
        - In `t1` it may be `1..2` (2 of 5 values)"#]],
    );
}

#[test]
fn arcs() {
    check_in_net(
        "o$0ut",
        expect![[r#"
        «out p2: x;»
        ```cpnet
        out p2: x
        ```

        - From `t1` to `p2`
        - May move `1..2` (2 of 5 colors)"#]],
    );
    check_in_net(
        "$0inhibit",
        expect![[r#"
        «inhibit p2: 2;»
        ```cpnet
        inhibit p2: 2
        ```

        - Blocks `t1` while `p2` holds 2 tokens or more"#]],
    );
}

#[test]
fn color_set_and_constant() {
    check_in_net(
        "var x: $0A",
        expect![[r#"
        «A»
        ```cpnet
        color A = 1..5
        ```

        - 5 colors"#]],
    );
    check_in_net(
        "1..$0N",
        expect![[r#"
        «N»
        ```cpnet
        const N = 5
        ```

        How many there are."#]],
    );
}

#[test]
fn nothing_on_a_keyword() {
    check_in_net("pla$0ce p2", expect![""]);
}

#[test]
fn a_damaged_place_claims_nothing() {
    check(
        "color A = 1..2; place $0p: A; transition t { out p: }",
        expect![[r#"
        «p»
        ```cpnet
        place p: A
        ```

        - Color set `A`: 2 colors
        - Not analysed: an error in the file may affect it"#]],
    );
}

#[test]
fn without_an_analysis() {
    let (document, offset) = fixture::cursor("color A = 1..2; place $0p: A;");
    let hover = hover(&document, &Analyses::NONE, &[], offset).unwrap();
    assert_eq!(hover.plain_text(), "place p: A\n\n- Color set `A`: 2 colors");
}

#[test]
fn names_stay_text() {
    check(
        r#"color A = enum { "<b>", "[x](y)", c }; place "```*": A = 1'c;
        transition $0t { in "```*": "<b>"; }"#,
        expect![[r#"
            «t»
            ```cpnet
            transition t
            ```

            - Bindings: 1
            - Live: 0, so it can never fire
            - Dead: 1
            - Why: \`t\` needs \<b\> from \`\`\`\`\*\`
            - Root cause: no initial marking or arc puts \<b\> in \`\`\`\`\*\`
            - After merging: 0 P/T transitions"#]],
    );
    check(
        r#"place $0"```";"#,
        expect![[r#"
        «"```"»
        ````cpnet
        place "```"
        ````

        - Always empty
        - Why: no initial marking or arc puts a token in \`\`\`\`\`
        - Unfolds to 0 P/T places"#]],
    );
}

#[test]
fn pnml_terms_read_as_text() {
    check(
        &fixture::pnml_after("<inequ"),
        expect![[r#"
            «<condition><structure><inequality>»
            ```cpnet
            transition t if x != c {
              in p: x;
              out q: x;
            }
            ```

            - Bindings that pass the guard: 2
            - Live: 2 that may fire
            - Dead: 0
            - After merging: 1 P/T transition"#]],
    );
    check(
        &fixture::pnml_after("<hlinscr"),
        expect![[r#"
            «<hlinscription><structure><variable refvariable="x"/></structure></hlinscription>»
            ```cpnet
            in p: x
            ```

            - From `p` to `t`
            - May move `a, b` (2 of 3 colors)"#]],
    );
    check(
        &fixture::pnml_after("<hlinitial"),
        expect![[r#"
            «<hlinitialMarking><structure><all><usersort declaration="A"/></all></structure></hlinitialMarking>»
            ```cpnet
            place p: A = A.all
            ```

            - Color set `A`: 3 colors
            - May be reachable: `a, b, c` (3 of 3 colors)
            - Classes: `{a, b}`, `c`
            - Kept apart: the guard of `t` tells a from c
            - Unfolds to 2 P/T places
            - At most 3 tokens
            - At most 1 token of each color"#]],
    );
    check(
        &fixture::pnml_after(r#"refvariable=""#),
        expect![[r#"
        «x»
        ```cpnet
        var x: A
        ```

        - Color set `A`: 3 colors
        - In `t` it may be `a, b` (2 of 3 values)"#]],
    );
}

#[test]
fn subsets_and_aliases() {
    check(
        "color A = -1..4; subset $0Low of A = { 1, 3..4 };",
        expect![[r#"
        «Low»
        ```cpnet
        subset Low of A
        ```

        - Holds `1, 3..4` (3 of 6 colors)"#]],
    );
    check(
        "color A = -1..4; color $0B = A;",
        expect![[r#"
        «B»
        ```cpnet
        color B = A
        ```

        - 6 colors"#]],
    );
}

#[test]
fn an_empty_place_is_not_put_down_to_a_guard_that_lets_colors_through() {
    check(
        "color A = 1..5; var x: A; place made: A; place $0rejected: A;
        transition make if x <= 3 { out made: x; }
        transition reject if x >= 4 { in made: x; out rejected: x; }",
        expect![[r#"
            «rejected»
            ```cpnet
            place rejected: A
            ```

            - Color set `A`: 5 colors
            - Always empty
            - Why: to put {4..5} in `rejected`, `reject` needs {4..5} from `made`
            - Root cause: the guard of `make` keeps {4..5} out of `made`
            - Also: the guard of `reject` keeps {1..3} out of `rejected`
            - Unfolds to 0 P/T places"#]],
    );
}

const BANK: &str = "color Money = int 0..9;
color Account = record {
  /// Never negative.
  balance: Money,
};
var a: Account;
/// What is left.
fun left(of_: Account, fee: int) = max(of_.balance - fee, 0);
place open, log: Account = { Account(balance: m) for m: Money if m > 7 };
transition pay if left(a, 8) > 0 { in open: a; unless log: 2'a; read log: Account(balance: _); }
property rich: always not deadlock;";

fn hovers_in_bank(marked: &[&str]) -> String {
    let line = |marked: &&str| {
        let (document, offset) =
            fixture::cursor(&BANK.replacen(&marked.replace("$0", ""), marked, 1));
        let hover = hover(&document, &fixture::analyze(&document), &[], offset).unwrap();
        format!(
            "«{}» {}\n\n",
            &document.text()[hover.span.range()],
            hover.plain_text().replace("\n\n", "\n")
        )
    };
    marked.iter().map(line).collect()
}

#[test]
fn functions_fields_and_other_words() {
    expect![[r#"
        «left» fun left(of_: Account, fee: int) = max(of_.balance - fee, 0)
        What is left.
        - Gives an integer

        «balance» balance: Money
        Never negative.
        - Field of `Account`
        - Color set `Money`: 10 colors

        «fee» fee: int
        - Parameter of `left`

        «m» m: Money
        - Bound by `for`
        - Color set `Money`: 10 colors

        «max» max(a, b)
        The greater of two integers, or of two colors.

        «unless log: 2'a;» unless log: 2'a
        - Blocks `pay` while `log` holds, of one of these colors, as many tokens as the arc, or more

        «_» _: Money
        - Color set `Money`: 10 colors
        - In `pay` it may be `8..9` (2 of 10 values)

        «rich» property rich: always not deadlock

        «always» always formula
        The formula holds in every marking that can be reached.

        «deadlock» deadlock
        Holds in a marking in which nothing can fire.

        «open» place open: Account = { Account(balance: m) for m: Money if m > 7 }
        - Color set `Account`: 10 colors
        - May be reachable: `Account(balance: 8..9)` (2 of 10 colors)
        - Unreachable: `Account(balance: 0..7)`
        - Why: no initial marking or arc puts {Account(balance: 0..7)} in `open`
        - Classes: each color is its own
        - Kept apart: the `unless` arc from `log` to `pay` tells Account(balance: 8) from Account(balance: 9)
        - Unfolds to 2 P/T places
        - At most 2 tokens
        - At most 1 token of each color

    "#]].assert_eq(&hovers_in_bank(&[
        "if le$0ft",
        "of_.bal$0ance",
        "- f$0ee",
        "if m$0 >",
        "ma$0x(",
        "unl$0ess",
        "balance: _$0",
        "ri$0ch",
        "alw$0ays",
        "dead$0lock",
        "in op$0en",
    ]));
}

#[test]
fn tells_what_exploring_has_shown() {
    let text = "color A = 1..3; var x: A; place p: A = { 1, 2 }; place q: A; place once = 1;
        transition t { in once; in p: x; out q: x; } property quiet: always count(q) == 0;";
    let (document, analyses) = fixture::analyzed(text);
    let (settings, request) = (reports::Settings::default(), reports::behavior::Request::default());
    let cancellation = analysis::Cancellation::default();
    let report = reports::behavior::verify(
        &document,
        0,
        None,
        &settings,
        &request,
        &cancellation,
        &mut |_| {},
    );
    let reports = [Some(report.unwrap().0)];
    let last_fact = |word| {
        let offset = text.find(word).unwrap() as u32;
        hover(&document, &analyses, &reports, offset).unwrap().facts.pop().unwrap()
    };
    expect![[r#"
        Explored: It holds at most 1 token, and does reach that. Exactly `1..2` (2 of 3 colors) reach it.
        Explored: It does fire, but is not live: after some runs it never can again. It fires with exactly `x = 1..2` (2 of 3 bindings).
        `count(q) == 0` is false, with q = 1'1"#]].assert_eq(&["q: A", "t {", "quiet"].map(last_fact).join("\n"));
}

#[test]
fn backticks_in_a_name_do_not_end_a_code_span() {
    check(
        r#"color A = enum { a, b }; color R = record { "` [x](f) `": A };
place $0p: R = R("` [x](f) `": a);"#,
        expect![[r#"
            «p»
            ```cpnet
            place p: R = R("` [x](f) `": a)
            ```

            - Color set \`R\`: 2 colors
            - May be reachable: \`R(\` \[x\](f) \`: a)\` (1 of 2 colors)
            - Unreachable: \`R(\` \[x\](f) \`: b)\`
            - Why: no initial marking or arc puts R(\` \[x\](f) \`: b) in \`p\`
            - Its marking never changes
            - Unfolds to 1 P/T place
            - At most 1 token"#]],
    );
}
