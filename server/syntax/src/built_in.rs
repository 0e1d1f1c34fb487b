//! The functions that need no declaration.

pub struct BuiltIn {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    /// What it takes, for a message.
    pub takes: &'static str,
    pub doc: &'static str,
}

macro_rules! built_ins {
    ($($name:literal $parameters:tt $takes:literal $doc:literal,)*) => {
        &[$(BuiltIn { name: $name, parameters: &$parameters, takes: $takes, doc: $doc }),*]
    };
}

impl BuiltIn {
    pub const ALL: &[BuiltIn] = built_ins![
        "count" ["tokens", "colors"] "a multiset, and optionally a color or a multiset"
            "How many tokens a multiset has. With a color or a second multiset, only those count.",
        "contains" ["whole", "part"] "two multisets"
            "Whether the first multiset has every token of the second.",
        "min" ["a", "b"] "two integers or colors" "The lesser of two integers, or of two colors.",
        "max" ["a", "b"] "two integers or colors" "The greater of two integers, or of two colors.",
        "abs" ["a"] "one integer" "An integer without its sign.",
        "mod" ["a", "m"] "two integers" "The remainder of `a / m` that lies in `0..m - 1`.",
        "int" ["color"] "one color of a range"
            "The value of a color of a plain range, as an integer that never wraps.",
        "len" ["list"] "one list" "How many items a list has.",
        "head" ["list"] "one list" "The first item of a list. It is undefined for `[]`.",
        "tail" ["list"] "one list" "A list without its first item. It is undefined for `[]`.",
        "all" ["guard for x: Set"] "a guard and its variables, as in `all(c for x: A)`"
            "Whether the guard holds for every value of the variables.",
        "any" ["guard for x: Set"] "a guard and its variables, as in `any(c for x: A)`"
            "Whether the guard holds for some value of the variables.",
        "enabled" ["transition"] "the name of a transition"
            "In a property: whether some binding of the transition can fire.",
    ];

    pub fn named(name: &str) -> Option<&'static BuiltIn> {
        BuiltIn::ALL.iter().find(|it| it.name == name)
    }
}
