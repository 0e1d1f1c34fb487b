//! Errors that show the way: each case has its errors, and what their first fixes make of it.

use expect_test::expect;

use crate::{PRELUDE, apply, read};

const MORE: &str = "color Money = int 0..9; color Account = record { who: A, balance: Money };
color Queue = list(A, 3); var n, k: Money; var acc: Account; var queue: Queue;
place money: Money; place accounts: Account; place queues: Queue;\n";

fn lessons(cases: &[&str]) -> String {
    let mut report = String::new();
    for case in cases {
        let case = match case.split(' ').next() {
            Some("in" | "out" | "unless" | "inhibit") => format!("transition t {{ {case}; }}"),
            Some("if") => format!("transition t {case} {{}}"),
            _ => (*case).to_owned(),
        };
        let (lead, mut text) = (PRELUDE.len() + MORE.len(), format!("{PRELUDE}{MORE}{case}"));
        report += &format!("{case}\n");
        for problem in read(&text).problems {
            assert!(!problem.message.ends_with('…'), "{}", problem.message);
            report += &format!("  «{}»: {}\n", &text[problem.span.range()], problem.message);
        }
        let first_fix =
            |text: &str| read(text).problems.into_iter().find_map(|it| it.fixes.into_iter().next());
        let (original, mut rounds) = (text.clone(), 0..10);
        while let Some(fix) = first_fix(&text) {
            assert!(rounds.next().is_some(), "the fixes of {case} do not end");
            text = apply(&text, &fix.edits);
        }
        if text != original {
            let changed =
                text.lines().filter(|line| !original[..lead].lines().any(|it| it == *line));
            let left = read(&text).problems.into_iter().map(|it| format!(" // {}", it.message));
            report += &format!(
                "  => {}{}\n",
                changed.collect::<Vec<_>>().join(" "),
                left.collect::<String>()
            );
        }
    }
    report
}

#[test]
fn declarations_of_cpn_ml_and_snoopy() {
    expect![[r#"
        colset C = with red | green; var c: C; place r: C = red;
          «colset»: write `color` instead of `colset`; an enumeration is written `enum { a, b }`
          => color C = enum { red, green }; var c: C; place r: C = red;
        colset C = int with 1..N; colset D = product C * Mode; place r: D = (1, idle);
          «colset»: write `color` instead of `colset`; integers are written `int 1..5`
          «colset»: write `color` instead of `colset`; a product is `A * B`
          => color C = int 1..N; color D = C * Mode; place r: D = (1, idle);
        colset C = index ph with 1..N; colset U = unit; colset B = bool;
          «colset»: write `color` instead of `colset`; an index set is written `1..5`
          «colset»: write `color` instead of `colset`
          «unit»: unknown color set `unit`; plain tokens are `dot`
          «colset»: write `color` instead of `colset`
          => color C = 1..N; color U = dot; color B = bool;
        colset C = record name: Mode * age: Money;
          «colset»: write `color` instead of `colset`; a record is written `record { a: A, b: B }`
          => color C = record { name: Mode, age: Money };
        colset C = list A; colset S = string; colset T = union a: A + b: A;
          «colset»: write `color` instead of `colset`; a list has a longest length, as in `list(Msg, 3)`
          «colset»: write `color` instead of `colset`
          «string»: unknown color set `string`; every color set is finite, such as `enum { a, b }`
          «colset»: write `color` instead of `colset`; there are no unions; use a record, or two places
          => color C = list A; color S = string; color T = union a: A + b: A; // a list has a longest length, as in `list(Msg, 3)` // unknown color set `string`; every color set is finite, such as `enum { a, b }` // there are no unions; use a record, or two places
        colorset C = int with 1-5; colorset D = enum with a, c; colorset E = product with C, D;
          «colorset»: write `color` instead of `colorset`; integers are written `int 1..5`
          «colorset»: write `color` instead of `colorset`; an enumeration is written `enum { a, b }`
          «colorset»: write `color` instead of `colorset`; a product is `A * B`
          => color C = int 1..5; color D = enum { a, c }; color E = C * D;
        color C = {1..5}; color D = { a, c };
          «{1..5}»: a range is written `1..5`
          «{ a, c }»: an enumeration is written `enum { a, b }`
          => color C = 1..5; color D = enum { a, c };
        val K = 5; constant int L = 3; variable z: A; place r = K + L;
          «val»: write `const` instead of `val`
          «constant int»: write `const` instead of `constant int`
          «variable»: write `var` instead of `variable`
          => const K = 5; const L = 3; var z: A; place r = K + L;
        function bool near(A a, A c) { a < c }
          «function bool»: write `fun` instead of `function bool`
          «A a»: the name comes first, as in `x: Set`
          => fun near(a: A, c: A) = a < c;
        fun f(a) = a + 1; fun g(a: A): A = a; fun h a = a;
          «a»: a parameter needs its color set, as in `a: Set`
          «: A»: a function declares no result; it follows from the body
          «a»: expected `(` and the parameters, found `a`
          => fun f(a) = a + 1; fun g(a: A) = a; fun h a = a; // a parameter needs its color set, as in `a: Set` // expected `(` and the parameters, found `a`
        (* a
         note *) place r; # another
          «(* a
         note *)»: a comment is written `/* ... */`, or after `//`
          «#»: expected a declaration, found `#`; a comment starts with `//`
          => /* a  note */ place r; // another
        transition t [x < 3, b orelse m = idle] { in p: x; }
          «[x < 3, b orelse m = idle]»: a guard follows `if`, without brackets
          => transition t if (x < 3) and (b or m = idle) { in p: x; }
        transition t when x < 3 { take p: x; }
          «when»: write `if` instead of `when`
          «take»: expected an arc, found `take`; did you mean `in`?
          => transition t if x < 3 { in p: x; }
    "#]].assert_eq(&lessons(&[
        "colset C = with red | green; var c: C; place r: C = red;",
        "colset C = int with 1..N; colset D = product C * Mode; place r: D = (1, idle);",
        "colset C = index ph with 1..N; colset U = unit; colset B = bool;",
        "colset C = record name: Mode * age: Money;",
        "colset C = list A; colset S = string; colset T = union a: A + b: A;",
        "colorset C = int with 1-5; colorset D = enum with a, c; colorset E = product with C, D;",
        "color C = {1..5}; color D = { a, c };",
        "val K = 5; constant int L = 3; variable z: A; place r = K + L;",
        "function bool near(A a, A c) { a < c }",
        "fun f(a) = a + 1; fun g(a: A): A = a; fun h a = a;",
        "(* a\n note *) place r; # another",
        "transition t [x < 3, b orelse m = idle] { in p: x; }",
        "transition t when x < 3 { take p: x; }",
    ]));
}

#[test]
fn terms_of_cpn_ml_and_snoopy() {
    expect![[r#"
        transition t { in p: 1`x ++ 2`y; }
          «1`x ++ 2`y»: multisets are added with `+`; `++` joins lists
          «`»: write `'` instead of a backtick
          «`»: write `'` instead of a backtick
          => transition t { in p: 1'x + 2'y; }
        transition t { in p: x ++ y + 1; }
          «x ++ y + 1»: multisets are added with `+`; `++` joins lists
          => transition t { in p: 1'x + 1'(y + 1); }
        transition t { in p: A.all() -- 1'x; }
          «all()»: write `Set.all` without `()`
          => transition t { in p: A.all - 1'x; }
        place r: A = all();
          «all()»: write `A.all` instead of `all()`
          => place r: A = A.all;
        transition t if x <> y andalso (b orelse not(m = idle)) {}
          «<>»: write `!=` instead of `<>`
          «andalso»: write `and` instead of `andalso`
          «orelse»: write `or` instead of `orelse`
          => transition t if x != y and (b or not(m = idle)) {}
        transition t if x<y&b|b {}
          «&»: write `and` instead of `&`
          «|»: write `or` instead of `|`
          => transition t if x<y and b or b {}
        transition t { out money: (n + 1) mod N; }
          «(n + 1) mod N»: `mod` is a function: write `mod(a, m)`
          => transition t { out money: mod(n + 1, N); }
        transition t { out p: x mod N; }
          «x mod N»: `mod` is a function: write `mod(a, m)`
          => color A = int 1..N; transition t { out p: mod(x, N); }
        transition t { out money: n div 2 + ~1; }
          «div»: write `/` instead of `div`
          «~»: write `-` instead of `~`
          => transition t { out money: n / 2 + -1; }
        transition t { out p: [x < 3] x; }
          «[x < 3] x»: tokens under a condition are written `if guard then tokens`
          => transition t { out p: if x < 3 then x; }
        transition t { out p: [x < 3] 2'x ++ [x >= 3] (x + 1); }
          «[x < 3] 2'x»: tokens under a condition are written `if guard then tokens`
          => transition t { out p: (if x < 3 then 2'x) + (if x >= 3 then (x + 1)); }
        transition t { out p: case m of idle => x | busy => y; }
          «case m of idle => x | busy => y»: there is no `case`; write `if x == a then ... else ...`
          => transition t { out p: if m == idle then x else y; }
        transition t { out p: b ? x : y; }
          «?»: a choice is written `if c then a else b`
        transition t { out p: if b then x elif x < y then y else 1; }
          «elif»: write `else if` instead of `elif`
          => transition t { out p: if b then x else if x < y then y else 1; }
        transition t { out p: x if b; }
          «if»: tokens under a condition are written `if guard then tokens`; a guard for the whole transition stands before its `{`
        transition t { out queues: tl(queue) ^^ [hd(queue)]; }
          «tl»: unknown function `tl`; write `tail`
          «^^»: write `++` instead of `^^`
          «hd»: unknown function `hd`; write `head`
          => transition t { out queues: tail(queue) ++ [head(queue)]; }
        transition t if length(queue) > 0 and queue != nil {}
          «length»: unknown function `length`; write `len`
          «nil»: write `[]` instead of `nil`
          => transition t if len(queue) > 0 and queue != [] {}
        transition t { out money: #balance acc; }
          «#balance acc»: a field is read as `x.field`, and a place's tokens are `count(place)`
          => transition t { out money: acc.balance; }
        transition t { out p: #1 s; }
          «#»: take a tuple apart on an input arc, as in `in p: (a, b)`
        transition t { out accounts: { who = x, balance = n }; }
          «{ who = x, balance = n }»: a record is written `Account(who: …, balance: …)`
        transition t { out p: succ(x); }
          «succ»: unknown function `succ`; a shift is written `x + 1`
          => transition t { out p: (x + 1); }
        transition t if forall(z < x for z in A where b) {}
          «in»: write `:` instead of `in`
          => transition t if all(z < x for z: A if b) {}
        property safe: AG (count(p) < 2 -> EF deadlock);
          «AG»: write `always` instead of `AG`
          «->»: write `implies` instead of `->`
          «EF»: write `reachable` instead of `EF`
          => property safe: always (count(p) < 2 implies reachable deadlock);
        property safe: never deadlock;
          «never»: write `always not` instead of `never`
          => property safe: always not deadlock;
    "#]].assert_eq(&lessons(&[
        "in p: 1`x ++ 2`y",
        "in p: x ++ y + 1",
        "in p: A.all() -- 1'x",
        "place r: A = all();",
        "if x <> y andalso (b orelse not(m = idle))",
        "if x<y&b|b",
        "out money: (n + 1) mod N",
        "out p: x mod N",
        "out money: n div 2 + ~1",
        "out p: [x < 3] x",
        "out p: [x < 3] 2'x ++ [x >= 3] (x + 1)",
        "out p: case m of idle => x | busy => y",
        "out p: b ? x : y",
        "out p: if b then x elif x < y then y else 1",
        "out p: x if b",
        "out queues: tl(queue) ^^ [hd(queue)]",
        "if length(queue) > 0 and queue != nil",
        "out money: #balance acc",
        "out p: #1 s",
        "out accounts: { who = x, balance = n }",
        "out p: succ(x)",
        "if forall(z < x for z in A where b)",
        "property safe: AG (count(p) < 2 -> EF deadlock);",
        "property safe: never deadlock;",
    ]));
}

#[test]
fn a_plain_range_is_cyclic() {
    expect![[r#"
        transition t { out p: x - y; }
          «x - y»: `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(x)`
          => color A = int 1..N; transition t { out p: x - y; }
        transition t { out p: x + y; }
          «x + y»: `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(x)`; for tokens, write `1'x + 1'y`
          => color A = int 1..N; transition t { out p: x + y; }
        transition t { out p: x + n; }
          «x + n»: `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(x)`
          => color A = int 1..N; transition t { out p: x + n; }
        transition t { out money: x; }
          «x»: `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(x)`
          => color A = int 1..N; transition t { out money: x; }
        transition t if x % 2 == 0 {}
          «x % 2»: `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(x)`
          => color A = int 1..N; transition t if x % 2 == 0 {}
        transition t if abs(x - y) == 1 {}
          «x - y»: `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(x)`
          => color A = int 1..N; transition t if abs(x - y) == 1 {}
        transition t { out p: mod(x + 1, 2); }
          «x + 1»: `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(x)`
          => color A = int 1..N; transition t { out p: mod(x + 1, 2); }
        transition t { out p: x - y; } transition u { out p: x + 1; }
          «x - y»: `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(x)`
          => transition t { out p: int(x) - int(y); } transition u { out p: x + 1; }
        transition t { out p: x - y; } transition u if x < N { out p: x + 1; }
          «x - y»: `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(x)`
          => color A = int 1..N; transition t { out p: x - y; } transition u if x < N { out p: x + 1; }
        transition t { out p: x - y; } transition u if x > 1 { out p: x - 2; }
          «x - y»: `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(x)`
          => transition t { out p: int(x) - int(y); } transition u if x > 1 { out p: x - 2; }
        color B = 1..N; var z: B; transition t if x == z {}
          «z»: expected a color of `A`, but `z` is a color of `B`
          => color B = 1..N; var z: B; transition t if x == int(z) {}
        transition t { out money: 1'n + k; }
          «1'n + k»: in a sum, each color needs a count; write `1'(n + k)` or `1'n + 1'k`
          => transition t { out money: 1'(n + k); }
    "#]].assert_eq(&lessons(&[
        "out p: x - y",
        "out p: x + y",
        "out p: x + n",
        "out money: x",
        "if x % 2 == 0",
        "if abs(x - y) == 1",
        "out p: mod(x + 1, 2)",
        "transition t { out p: x - y; } transition u { out p: x + 1; }",
        "transition t { out p: x - y; } transition u if x < N { out p: x + 1; }",
        "transition t { out p: x - y; } transition u if x > 1 { out p: x - 2; }",
        "color B = 1..N; var z: B; transition t if x == z {}",
        "out money: 1'n + k",
    ]));
}

#[test]
fn records_lists_and_functions() {
    expect![[r#"
        transition t { out accounts: Account(x, n); }
          «(x, n)»: each field is given by name, as in `Account(who: …, balance: …)`
          => transition t { out accounts: Account(who: x, balance: n); }
        transition t { out accounts: Account(who: x); }
          «(who: x)»: this `Account` lacks `balance`; a record has every field
        transition t { out accounts: Account(who: x, who: x, balanse: 1); }
          «who»: the field `who` is given twice
          «balanse»: `Account` has no field `balanse`; did you mean `balance`?
          => transition t { out accounts: Account(who: x, who: x, balance: 1); } // the field `who` is given twice
        transition t { out accounts: (x, n); }
          «(x, n)»: expected a color of `Account`, found a tuple; write `Account(who: …, balance: …)`
        transition t { out accounts: Account(who: x, balance: 10); }
          «10»: `10` is outside `Money`, which is 0..9
        transition t { out money: acc.amount + s.first + queue.length; }
          «amount»: `Account` has no field `amount`; it has: who, balance
          «first»: only a record has fields, and `s` is a color of `Seat`; take a tuple apart on an input arc: `(a, b)`
          «length»: only a record has fields, and `queue` is a color of `Queue`; use `len(q)`, `head(q)` or `tail(q)`
        transition t { out queues: queue ++ x; }
          «x»: expected a list; one item goes in brackets
          => transition t { out queues: queue ++ [x]; }
        transition t { out queues: queue :: x; }
          «queue :: x»: `::` puts one item before a list; `++` joins lists
          => transition t { out queues: queue ++ [x]; }
        transition t { out queues: x ++ queue; }
          «x»: expected a list; one item goes in brackets
          => transition t { out queues: [x] ++ queue; }
        transition t { out queues: 1'x :: queue; }
          «1'x :: queue»: a list after a count needs parentheses
          => transition t { out queues: 1'(x :: queue); }
        transition t { out queues: x; }
          «x»: expected a color of `Queue`, but `x` is a color of `A`; a list is written `[a, b]`
        transition t { out queues: [1, 2, 3, 4]; }
          «[1, 2, 3, 4]»: this list has 4 items, but `Queue` holds 3 at most
        transition t if x in [1, 2] or x in queue or queue < queue or len(x) > 0 {}
          «[1, 2]»: expected a subset, a range or `{ a, b }` after `in`
          «queue»: expected a subset, a range or `{ a, b }` after `in`; a list is read with `head`, `tail` and `len`
          «queue < queue»: lists have no order; compare their `len`
          «x»: `len` takes a list, but `x` is a color of `A`
          => transition t if x in { 1, 2 } or x in queue or queue < queue or len(x) > 0 {} // expected a subset, a range or `{ a, b }` after `in`; a list is read with `head`, `tail` and `len` // lists have no order; compare their `len` // `len` takes a list, but `x` is a color of `A`
        transition t { out p: _; }
          «_»: `_` matches a color only on an `in` or `read` arc, outside `for`
        transition t { unless q: (x, _); }
          «_»: `_` matches a color only on an `in` or `read` arc, outside `for`; for every color, write `Mode.all`
          => transition t { unless q: (x, Mode.all); }
        transition t { inhibit p: x; }
          «x»: `inhibit` takes a constant, and counts tokens of all colors; `unless` tests single colors
          => transition t { unless p: x; }
        transition t if if b then x < y {}
          «if b then x < y»: this `if` needs an `else`; only tokens can do without
        fun f(a: A) = a + y;
          «y»: `y` is a variable, which has a value only inside a transition; make it a parameter
        fun f(a: A, a: A) = 1; fun Mode() = 2;
          «a»: `a` is listed twice
          «Mode»: `Mode` is already a color set
        fun f(a: A) = a; transition t { out p: f(x, y); out p: f(m); out q: f(x); out p: f; }
          «(x, y)»: `f` takes 1 argument, not 2
          «m»: expected a color of `A`, but `m` is a color of `Mode`
          «f(x)»: in `f`: expected a color of `Seat`, but `a` is a color of `A`
          «f»: `f` is a function; call it, as in `f(...)`
        fun f(d: int) = A(1) + d; transition t { out p: f(1); out p: f(n); }
          «f(n)»: in `f`: `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(A(1))`
        place r: int; place u: list(A); place v: 1..3; place w: (A, A); place z: enum { a };
          «int»: unknown color set `int`; integers need bounds, as in `int 0..100`
          «list(A)»: a list needs the most items that it holds, as in `list(Msg, 3)`
          «1..3»: write `int` before this range, or give it a name with `color` to make it cyclic
          «(A, A)»: a product of color sets is written `A * B`
          «enum»: give this set a name with `color`, and use the name here
          => place r: int; place u: list(A); place v: int 1..3; place w: A * A; place z: enum { a }; // unknown color set `int`; integers need bounds, as in `int 0..100` // a list needs the most items that it holds, as in `list(Msg, 3)` // give this set a name with `color`, and use the name here
        subset S of Money = { i + 1 for i: Money }; const K = head(Queue([]));
          «{ i + 1 for i: Money }»: this gives 10, which is outside 0..9
          «head(Queue([]))»: `A` is cyclic and takes only shifts by a constant; for integers, declare it `int` or write `int(head(Queue([])))`
          => color A = int 1..N; subset S of Money = { i + 1 for i: Money }; const K = head(Queue([])); // this gives 10, which is outside 0..9 // this takes the head or tail of `[]`
        place r: Low = 5;
          «5»: `5` is not in the subset `Low`
        transition t if count(p) > 0 {}
          «p»: `p` is a place, which a guard or an inscription cannot see; use a `read` or `unless` arc, or bind its token with `read p: x;`
        property a: p > 0; property c: x in p; property d: deadlock == b; property e: enabled(p);
          «p»: tokens are no number; write `count(p)`
          «x»: `x` is a variable, which has a value only inside a transition; bind it, as in `all(... for x: Set)`
          «deadlock»: `deadlock` is no value; it can be combined only by `not`, `and`, `or`, `implies`, `all` and `any`
          «b»: `b` is a variable, which has a value only inside a transition; bind it, as in `all(... for b: Set)`
          «p»: `p` is a place, not a transition
          => property a: count(p) > 0; property c: x in p; property d: deadlock == b; property e: enabled(p); // `x` is a variable, which has a value only inside a transition; bind it, as in `all(... for x: Set)` // `deadlock` is no value; it can be combined only by `not`, `and`, `or`, `implies`, `all` and `any` // `b` is a variable, which has a value only inside a transition; bind it, as in `all(... for b: Set)` // `p` is a place, not a transition
        property a: always lock; property c: count(q, (1, _)) > 0; property d: enabled(t);
          «lock»: expected a truth value, but `lock` is the tokens of a place
          «_»: `_` matches a color only on an `in` or `read` arc, outside `for`; for every color, write `Mode.all`
          «t»: unknown transition `t`
          => property a: always count(lock) > 0; property c: count(q, (1, Mode.all)) > 0; property d: enabled(t); // unknown transition `t`
    "#]].assert_eq(&lessons(&[
        "out accounts: Account(x, n)",
        "out accounts: Account(who: x)",
        "out accounts: Account(who: x, who: x, balanse: 1)",
        "out accounts: (x, n)",
        "out accounts: Account(who: x, balance: 10)",
        "out money: acc.amount + s.first + queue.length",
        "out queues: queue ++ x",
        "out queues: queue :: x",
        "out queues: x ++ queue",
        "out queues: 1'x :: queue",
        "out queues: x",
        "out queues: [1, 2, 3, 4]",
        "if x in [1, 2] or x in queue or queue < queue or len(x) > 0",
        "out p: _",
        "unless q: (x, _)",
        "inhibit p: x",
        "if if b then x < y",
        "fun f(a: A) = a + y;",
        "fun f(a: A, a: A) = 1; fun Mode() = 2;",
        "fun f(a: A) = a; transition t { out p: f(x, y); out p: f(m); out q: f(x); out p: f; }",
        "fun f(d: int) = A(1) + d; transition t { out p: f(1); out p: f(n); }",
        "place r: int; place u: list(A); place v: 1..3; place w: (A, A); place z: enum { a };",
        "subset S of Money = { i + 1 for i: Money }; const K = head(Queue([]));",
        "place r: Low = 5;",
        "if count(p) > 0",
        "property a: p > 0; property c: x in p; property d: deadlock == b; property e: enabled(p);",
        "property a: always lock; property c: count(q, (1, _)) > 0; property d: enabled(t);",
    ]));
}

#[test]
fn habits_from_programming_languages() {
    expect![[r#"
        color R = record { a: A; c: bool; }; place r: R = R(a = 1, c = true);
          «;»: write `,` instead of `;`
          => color R = record { a: A, c: bool, }; place r: R = R(a: 1, c: true);
        place r: Account = { who: 1, balance: 2 }; place u: Account = Account { who: 1, balance: 2 };
          «{»: a record is written `Set(field: value)`
          «{»: a record is written `Set(field: value)`
        transition t { in accounts: Account(who: x); }
          «(who: x)»: this `Account` lacks `balance`; a record has every field
          => transition t { in accounts: Account(who: x, balance: _); }
        transition t { out queues: queue + x; }
          «queue + x»: lists are joined with `++`; in a sum of tokens, each needs a count
          => transition t { out queues: queue ++ [x]; }
        transition t { out queues: append(queue, x); }
          «append»: unknown function `append`; lists are built with `m :: q` and `q ++ [m]`
        transition t if queue != empty {}
          «empty»: `empty` is no tokens; the empty list is `[]`
          => transition t if queue != [] {}
        transition t if queue[0] == 1 {}
          «[»: there is no indexing; read a list with `head` and `tail`, or match it on an arc
        transition t if s.0 == 1 {}
          «0»: take a tuple apart on an input arc, as in `in p: (a, b)`
        place r: A = [1, 2]; place u: A = (1, 2); place v: A = 1, 2;
          «[1, 2]»: expected tokens of `A`, found a list; several tokens are written `{ a, b }`
          «(1, 2)»: expected tokens of `A`, found a tuple; several tokens are written `{ a, b }`
          «,»: several tokens are written `{ a, b }`, and a tuple `(a, b)`
          => place r: A = { 1, 2 }; place u: A = { 1, 2 }; place v: A = 1, 2; // several tokens are written `{ a, b }`, and a tuple `(a, b)`
        place r: A = { 2 * i for i in A if i < 3 };
          «in»: write `:` instead of `in`
          => color A = int 1..N; place r: A = { 2 * i for i: A if i < 3 };
        transition t { in p: x; if x < 2 then out p: x; }
          «if»: expected an arc, found `if`; a guard stands before the `{`, and a conditional arc is `out p: if c then x;`
        fun f(a: A) { return a + 1; } fun g = 3;
          «{ return a + 1; }»: the body of a function follows a `=`
          => fun f(a: A) = a + 1; fun g() = 3;
        var z: A = 1; const Start = (1, idle);
          «=»: a variable has no value of its own; keep state in a place
          «(1, idle)»: a constant is an integer; name any other term with `fun Start() = ...`
        color C = int(0, 5); color D = int[0..5]; color E = list of A;
          «;»: expected `..` between the bounds, as in `int 0..5`, found `;`
          «[»: integers are written `int 0..5`, and lists `list(Msg, 3)`
          «of»: integers are written `int 0..5`, and lists `list(Msg, 3)`
        property a: lock == 0 until lock == 1; property c: next lock == 1;
          «until»: a property has `always`, `reachable` and `eventually`, but no `next` or `until`
          «lock»: a property has `always`, `reachable` and `eventually`, but no `next` or `until`
        transition t {} property a: always t; property c: p(1) > 0;
          «t»: a transition is no value; write `enabled(t)`
          «p»: unknown function `p`; a place's tokens of a color are `count(p, 1)`
          => transition t {} property a: always enabled(t); property c: count(p, 1) > 0;
    "#]].assert_eq(&lessons(&[
        "color R = record { a: A; c: bool; }; place r: R = R(a = 1, c = true);",
        "place r: Account = { who: 1, balance: 2 }; place u: Account = Account { who: 1, balance: 2 };",
        "in accounts: Account(who: x)",
        "out queues: queue + x",
        "out queues: append(queue, x)",
        "if queue != empty",
        "if queue[0] == 1",
        "if s.0 == 1",
        "place r: A = [1, 2]; place u: A = (1, 2); place v: A = 1, 2;",
        "place r: A = { 2 * i for i in A if i < 3 };",
        "transition t { in p: x; if x < 2 then out p: x; }",
        "fun f(a: A) { return a + 1; } fun g = 3;",
        "var z: A = 1; const Start = (1, idle);",
        "color C = int(0, 5); color D = int[0..5]; color E = list of A;",
        "property a: lock == 0 until lock == 1; property c: next lock == 1;",
        "transition t {} property a: always t; property c: p(1) > 0;",
    ]));
}

#[test]
fn one_mistake_is_one_error() {
    expect![[r#"
        var a, c: Mony; place r: Mony = 1; fun f(z: Mony) = z; transition t if f(a) > c { in r: a; }
          «Mony»: unknown color set `Mony`; did you mean `Money`?
          => var a, c: Money; place r: Money = 1; fun f(z: Money) = z; transition t if f(a) > c { in r: a; }
        color R = record { a: A, c: Nope }; var r: R; place u: R = R(a: 1, c: 2); transition t if r.a > 1 {}
          «Nope»: unknown color set `Nope`
        color R = record { a: A c: A }; var r: R; place u: R; transition t if r.c > 1 { in u: R(a: 1, c: x); }
          «c»: expected `,` or `}`, found `c`
        color C = int 0...5; var c: C; place r: C * C = (1, 2); transition t { out r: (c + 1, c); }
          «.»: expected an expression, found `.`
        transition t if z > 1 { in p: z; out p: z + 1; } transition u { in p: z; }
          «z»: unknown name `z`
          => var z: A; transition t if z > 1 { in p: z; out p: z + 1; } transition u { in p: z; }
        transition t { in r: x; out r: x; } property a: count(r) > 0;
          «r»: unknown place `r`
          => place r: A; transition t { in r: x; out r: x; } property a: count(r) > 0;
        transition t if z.balance > 1 { in accounts: z; }
          «z»: unknown name `z`
          => var z: Account; transition t if z.balance > 1 { in accounts: z; }
        fun f(a: A) = a +; transition t { in p: f(x); out p: f(y); }
          «;»: expected an expression, found `;`
        transition t if x in { 1 2 } { in p: { x y }; out p: x; }
          «2»: expected `}`, found `2`
          «y»: expected `,` or `}`, found `y`
    "#]].assert_eq(&lessons(&[
        "var a, c: Mony; place r: Mony = 1; fun f(z: Mony) = z; transition t if f(a) > c { in r: a; }",
        "color R = record { a: A, c: Nope }; var r: R; place u: R = R(a: 1, c: 2); transition t if r.a > 1 {}",
        "color R = record { a: A c: A }; var r: R; place u: R; transition t if r.c > 1 { in u: R(a: 1, c: x); }",
        "color C = int 0...5; var c: C; place r: C * C = (1, 2); transition t { out r: (c + 1, c); }",
        "transition t if z > 1 { in p: z; out p: z + 1; } transition u { in p: z; }",
        "transition t { in r: x; out r: x; } property a: count(r) > 0;",
        "transition t if z.balance > 1 { in accounts: z; }",
        "fun f(a: A) = a +; transition t { in p: f(x); out p: f(y); }",
        "transition t if x in { 1 2 } { in p: { x y }; out p: x; }",
    ]));
}

#[test]
fn recursion_is_refused() {
    expect![[r#"
        fun f(a: int) = if a > 0 then f(a - 1) else 0; place r = f(2);
          «f»: `f` is defined in terms of itself; a function cannot be recursive, but `for` goes through a color set
        fun f() = g(); fun g() = f() + K; const K = 1;
          «f»: `f` is defined in terms of itself, through `g`; a function cannot be recursive, but `for` goes through a color set
        const K = f(); fun f() = K; color R = record { next: list(R, 1) };
          «K»: `K` is defined in terms of itself, through `f`
          «R»: `R` is defined in terms of itself
    "#]].assert_eq(&lessons(&[
        "fun f(a: int) = if a > 0 then f(a - 1) else 0; place r = f(2);",
        "fun f() = g(); fun g() = f() + K; const K = 1;",
        "const K = f(); fun f() = K; color R = record { next: list(R, 1) };",
    ]));
}
