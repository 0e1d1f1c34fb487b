use cpnls_queries::read;
use expect_test::expect;
use net::{
    Formula, Guard, Multiset, Net, Number, Place, Question, Site, SortId, Statement, Temporal,
    Transition,
};

fn net() -> Net {
    let mut net = Net::new("n");
    let places = [("p", None), ("a b", Some("Label")), ("u", Some("Twin")), ("v", Some("Twin"))];
    for ((name, label), tokens) in places.into_iter().zip(0..) {
        net.add_place(Place {
            name: name.into(),
            label: label.map(str::to_owned),
            sort: SortId::DOT,
            marking: Multiset::dots(tokens),
            marking_span: Default::default(),
            site: Site::default(),
            damaged: false,
        });
    }
    for name in ["t", "dead"] {
        net.add_transition(Transition::new(name, Site::default()));
    }
    net
}

/// Turns `a(b(text) c())` into XML.
fn xml(short: &str) -> String {
    let (mut text, mut open) = (String::new(), Vec::new());
    for piece in short.split_inclusive(['(', ')']) {
        match piece.trim().split_at(piece.trim().len() - 1) {
            (tag, "(") => {
                text += &format!("<{tag}>");
                open.push(tag.split(' ').next().unwrap());
            }
            (content, _) => text += &format!("{content}</{}>", open.pop().unwrap()),
        }
    }
    text
}

fn file(formula: &str) -> String {
    xml(&format!("property-set(property(id(Q) formula({formula})))"))
}

fn number_text(number: &Number) -> String {
    match number {
        Number::Literal(value) => value.to_string(),
        Number::Cardinality { of, .. } => match &**of {
            Multiset::Marking(place) => format!("#{}", place.0),
            Multiset::Scale(count, _) => format!("|{}|", number_text(count)),
            other => panic!("{other:?}"),
        },
        Number::Arithmetic(how, left, right) => {
            format!("{how:?}({}, {})", number_text(left), number_text(right))
        }
        other => panic!("{other:?}"),
    }
}

fn formula_text(formula: &Formula) -> String {
    let head = match formula {
        Formula::Constant(value) => return value.to_string(),
        Formula::Deadlock => return "deadlock".into(),
        Formula::Enabled(ids) => return ids.iter().map(|id| format!("t{}", id.0)).collect(),
        Formula::Atom(Statement::Guard(condition)) => {
            let Guard::Numbers(how, left, right) = &condition.guard else { panic!() };
            return format!("{} {how:?} {}", number_text(left), number_text(right));
        }
        Formula::Atom(other) => panic!("{other:?}"),
        Formula::Not(_) => "not".into(),
        Formula::And(_) => "and".into(),
        Formula::Or(_) => "or".into(),
        Formula::Runs(quantifier, _) => format!("{quantifier:?}"),
        Formula::Temporal(temporal) => match **temporal {
            Temporal::Next(_) => "X".into(),
            Temporal::Finally(_) => "F".into(),
            Temporal::Globally(_) => "G".into(),
            Temporal::Until { .. } => "U".into(),
        },
    };
    let mut parts = Vec::new();
    formula.parts(&mut |part| parts.push(formula_text(part)));
    format!("{head}({})", parts.join(", "))
}

fn outcome(text: &str) -> String {
    match read(text, &net()) {
        Ok(properties) => match &properties[0].question {
            Question::Holds(formula) => formula_text(formula) + "\n",
            Question::Bound(places) => format!("{places:?}\n"),
        },
        Err(problems) => (problems.iter())
            .map(|it| format!("{} [{}] {}\n", it.code, &text[it.span.range()], it.message))
            .collect(),
    }
}

fn outcomes(formulas: &[&str]) -> String {
    formulas.iter().map(|formula| outcome(&file(formula))).collect()
}

#[test]
fn every_operator_is_read() {
    expect![[r#"
        [PlaceId(0), PlaceId(1), PlaceId(1)]
        Any(F(t1t0))
        All(U(G(X(deadlock)), not(deadlock)))
        All(G(or(not(deadlock), Any(F(true)))))
        All(G(not(and(deadlock, not(deadlock)))))
        not(or(and(deadlock, t0), and(not(deadlock), not(t0))))
        -3 LessOrEqual Add(#0, Add(#2, #3))
        Add(1, 2) Greater Subtract(9, Add(3, 4))
        Multiply(2, #0) NotEqual Subtract(0, 1)
    "#]]
    .assert_eq(&outcomes(&[
        "place-bound(place( p ) place(a&#32;b) place(Label))",
        "exists-path(finally(is-fireable(transition(dead) transition(t))))",
        "all-paths(until(before(globally(next(deadlock()))) reach(negation(deadlock()))))",
        "invariant(implication(deadlock() possibility(true())))",
        "impossibility(and(deadlock() or(false() not(deadlock()))))",
        "exclusive-disjunction(deadlock() is-fireable(transition(t)))",
        "integer-le(integer-constant(-3) tokens-count(place(p) place(u) place(v)))",
        "integer-gt(integer-sum(integer-constant(1) integer-sum(integer-constant(2))) \
         integer-difference(integer-constant(9) integer-constant(3) integer-constant(4)))",
        "integer-ne(integer-product(integer-constant(2) tokens-count(place(p))) \
         integer-difference(integer-constant(1)))",
    ]));
}

#[test]
fn global_properties_range_over_the_colored_nodes() {
    expect![[r#"
        and(Any(F(t0)), Any(F(t1)))
        and(All(G(Any(F(t0)))), All(G(Any(F(t1)))))
        All(G(and(#0 LessOrEqual 1, #1 LessOrEqual 1, #2 LessOrEqual 1, #3 LessOrEqual 1)))
        or(All(G(#0 Equal |0|)), All(G(#1 Equal |1|)), All(G(#2 Equal |2|)), All(G(#3 Equal |3|)))
    "#]]
    .assert_eq(&outcomes(&[
        "quasi-liveness()",
        "liveness()",
        "k-safe(integer-constant(1))",
        "stable-marking()",
    ]));
}

#[test]
fn nothing_unknown_passes() {
    expect![[r#"
        unknown-name [Lable] unknown place `Lable`; did you mean `Label`?
        unknown-name [t] unknown place `t`
        unknown-name [Twin] several places are named `Twin`; use the id
        syntax-error [place] expected `<transition>`, found `<place>`
        syntax-error [is-fireable] `<is-fireable>` names no transition
        syntax-error [conjunction] `<conjunction>` is empty
        unsupported [is-live] `<is-live>` is not a formula that cpnls knows
        unsupported [control] `<control>` asks about a game, and cpnls reads no games
        unsupported [x] a path with a name is HyperLTL, which cpnls does not read
        syntax-error [next] `<next>` takes 1 element, and has 2
        syntax-error [until] `<until>` takes a `<before>` and a `<reach>`
        syntax-error [deadlock] `<deadlock>` takes 0 elements, and has 1
        unsupported [place-bound] `<place-bound>` is read only as a whole formula
        syntax-error [1.5] expected a 64-bit integer, found `1.5`
        unsupported [integer-division] `<integer-division>` is not an integer expression that cpnls knows
        syntax-error [99999999999999999999] expected a 64-bit integer, found `99999999999999999999`
        syntax-error [formula] `<formula>` takes 1 element, and has 2
    "#]].assert_eq(&outcomes(&[
        "place-bound(place(Lable) place(t) place(Twin))",
        "conjunction(is-fireable(place(p)) is-fireable() conjunction())",
        "is-live(transition(t))",
        "control(all-paths(globally(true())))",
        "all-paths name='x'(globally(true()))",
        "next(steps(2) true())",
        "until(true() true())",
        "deadlock(place(p))",
        "integer-le(place-bound(place(p)) integer-constant(1.5))",
        "integer-le(integer-division() integer-constant(99999999999999999999))",
        "true() false()",
    ]));
}

#[test]
fn a_file_must_be_a_set_of_properties() {
    let files = [
        xml("pnml()"),
        xml("property-set(formula())"),
        xml("property-set(property(id(a)) property(formula(true())))"),
        xml("property-set(property(id(a) formula(true()) fairness()))"),
        xml("property-set(property(id(a) formula(true()) formula(false())))"),
        "<property-set><property></property-set>".to_owned(),
        String::new(),
    ];
    expect![[r#"
        unsupported [pnml] this is no query file: the root is `<pnml>`, not `<property-set>`
        syntax-error [formula] expected `<property>`, found `<formula>`
        syntax-error [property] this property has no `<formula>`
        syntax-error [property] this property has no `<id>`
        syntax-error [fairness] expected `<id>`, `<description>` or `<formula>`, found `<fairness>`
        syntax-error [formula] this property has a second `<formula>`
        syntax-error [property-set] expected `</property>`, found `</property-set>`
        syntax-error [] the file has no XML content
    "#]]
    .assert_eq(&files.map(|text| outcome(&text)).concat());
}

#[test]
fn ids_and_descriptions_are_kept_under_any_prefix() {
    let text = xml("property-set(property(id(a &amp; b) description(why) tags() formula(true())))");
    let properties = read(&text.replace('<', "<m:").replace("<m:/", "</m:"), &net()).unwrap();
    assert_eq!(
        (&*properties[0].name, properties[0].description.as_deref()),
        ("a & b", Some("why"))
    );
}

#[test]
fn a_long_chain_is_read_and_a_deep_or_doubling_formula_is_refused() {
    let nest = |head: &str, depth| file(&(head.repeat(depth) + "deadlock()" + &")".repeat(depth)));
    let checks = move || {
        assert!(
            outcome(&nest("conjunction(deadlock()", 5000)).starts_with("and(deadlock, deadlock,")
        );
        assert!(outcome(&nest("next(", 5000)).contains("nests deeper"));
        assert!(outcome(&nest("equivalence(deadlock()", 60)).contains("more than"));
    };
    // As much stack as a main thread has.
    std::thread::Builder::new().stack_size(8 << 20).spawn(checks).unwrap().join().unwrap();
}
