//! Words that became keywords or built-in names are still names like any other.

use crate::read_valid;

const WORDS: &str =
    "int fun then else for max min abs mod len head tail any property unless implies
    always reachable eventually deadlock enabled list record _ with product index case let val
    colset andalso div when where nil AG never forall";

/// Each has `@` for a name in one role, in every position that it can have.
const ROLES: &[&str] = &[
    "net @; const @ = 3; const K = @ - 1 + @ * @; color A = @ - 1..@ + 2; color B = @..@ * @;
    color C = -@..2 * @; subset S of A = { @ , @ - 1..@ }; var x: A; place p: A = @ ' @ ; place q = @ ;
    transition t if @ > 1 and x in @ ..@ or x == @ { in p: x + @ ; in q: @ ; inhibit q: @ ; out p: @ * (1'x); }",
    "color @ = 1..3; color B = @ ; color P = @ * @ ; color R = ( @ * B) * @ ; subset S of @ = { @ .all };
    var x: @ ; place p: @ = @ .all; place q: @ ;
    transition t if @ (1) < x and count( @ .all, @ (2)) > 0 { in p: @ (x + 1); out q: 2' @ .all - 1'x; }",
    "color A = 1..3; subset @ of A = { 1 }; subset T of A = { 2..3 }; color P = partition { @ , T }; var x: A;
    place p: A = @ .all; place q: P = @ ; transition t if x in @ and P(x) == @ or x in @ { in q: P. @ ; }",
    "color M = enum { @ , b }; subset S of M = { @ , @ .. b }; var m: M; place p: M = @ ;
    transition t if m == @ or @ < m and m in @ .. @ { in p: @ + 1; out p: 1' @ + 1'M. @ ; }",
    "color A = 1..3; color P = A * A; var @ , y: A; place p: A; place q: P;
    transition t if @ < y and not @ == 1 and @ in 1..2 or y == @ { in p: @ ; in q: ( @ , @ ); out p: @ - 1; }",
    "var @ : bool; transition t if @ and not @ or ( @ ) {} transition u if @ {}",
    "place @ as \"P\" = 1; place q as @ ; transition t { in @ ; out @ : 2; read @ ; inhibit @ ; }",
    "place @ : bool; transition t if true { in @ : true; }",
    "place p; transition @ as @ if true { in p; }",
    "transition @ {}",
];

#[test]
fn a_new_word_is_a_name_in_every_role() {
    for role in ROLES {
        for space in [" ", "\n"] {
            let source = |name: &str| role.replace('@', &format!("{space}{name}"));
            let expected = cpnls_syntax::print(&read_valid(&source("plain")).net);
            for word in WORDS.split_whitespace() {
                let text = source(word);
                assert_eq!(
                    cpnls_syntax::format(&text).replace(word, "plain"),
                    cpnls_syntax::format(&source("plain")).replace(word, "plain")
                );
                let mut net = net::Net::clone(&read_valid(&text).net);
                read_valid(&cpnls_syntax::print(&net));
                rename(&mut net, word);
                assert_eq!(cpnls_syntax::print(&net), expected, "{text}");
            }
        }
    }
}

fn rename(net: &mut net::Net, word: &str) {
    let mut names = vec![&mut net.name];
    for sort in &mut net.sorts {
        names.push(&mut sort.name);
        if let net::SortKind::Enum(colors) = &mut sort.kind {
            names.extend(colors.iter_mut().map(|it| &mut it.0));
        }
    }
    names.extend(net.subsets.iter_mut().map(|it| &mut it.name));
    names.extend(net.variables.iter_mut().map(|it| &mut it.name));
    names.extend(net.places.iter_mut().flat_map(|it| it.label.iter_mut().chain([&mut it.name])));
    names.extend(net.transitions.iter_mut().map(|it| &mut it.name));
    names.into_iter().filter(|name| *name == word).for_each(|name| *name = "plain".to_owned());
}

#[test]
fn new_words_are_keywords_beside_such_names() {
    let net = read_valid(
        "color M = enum { then, else, for, read, fun }; var implies: bool; place always, unless: M;
        fun max(then: M) = if implies() then
          read else
          fun;
        fun implies() = true;
        transition property if implies implies implies {
          unless unless: if then == else then then else else;
          out always: { for for for: M if for != max(then) };
        }
        property always: always always == unless implies enabled(property);",
    )
    .net;
    assert_eq!(crate::behavior::bindings(&net, &net.transitions[0]).len(), 2);
    crate::behavior::assert_survives_printing(&net);
}
