//! The element and attribute names that mean something to us.

macro_rules! names {
    ($(#[$doc:meta])* $kind:ident { $($variant:ident = $($name:literal)|+,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $kind {
            $($variant,)*
            Other,
        }

        impl $kind {
            pub fn of(name: &str) -> $kind {
                match name {
                    $($($name)|+ => $kind::$variant,)*
                    _ => $kind::Other,
                }
            }

            pub const NAMES: &[&str] = &[$($($name,)+)*];
        }
    };
}

names! {
    /// An element's name without its namespace prefix. Synonyms share a tag.
    Tag {
        Subterm = "subterm",
        Constant = "feconstant",
        Ignored = "graphics" | "toolspecific",

        Pnml = "pnml",
        Net = "net",
        Page = "page",
        Place = "place",
        Transition = "transition",
        ReferencePlace = "referencePlace",
        ReferenceTransition = "referenceTransition",
        Arc = "arc",
        InhibitorArc = "inhibitorArc",

        Name = "name",
        Text = "text" | "value",
        Structure = "structure",
        Type = "type" | "arctype",
        PlainMarking = "initialMarking",
        Marking = "hlinitialMarking",
        PlainInscription = "inscription",
        Inscription = "hlinscription",
        Condition = "condition",

        Declaration = "declaration",
        Declarations = "declarations",
        NamedSort = "namedsort",
        VariableDeclaration = "variabledecl",
        NamedOperator = "namedoperator",
        Parameters = "parameter",
        Definition = "def",
        Partition = "partition",
        Part = "partitionelement",

        UserSort = "usersort",
        Dot = "dot",
        Bool = "bool",
        Enumeration = "cyclicenumeration" | "finiteenumeration",
        Range = "finiteintrange",
        ProductSort = "productsort",
        MultisetSort = "multisetsort",
        NumberSort = "positive" | "natural" | "integer",

        Variable = "variable",
        UserOperator = "useroperator",
        DotConstant = "dotconstant",
        BoolConstant = "booleanconstant",
        RangeConstant = "finiteintrangeconstant",
        Tuple = "tuple",
        Successor = "successor",
        Predecessor = "predecessor",
        PartOf = "partitionelementof",

        NumberOf = "numberof" | "scalarproduct",
        Add = "add",
        Subtract = "subtract",
        All = "all",
        Empty = "empty",

        And = "and",
        Or = "or",
        Not = "not",
        Imply = "imply",
        Equal = "equality",
        NotEqual = "inequality",
        Less = "lessthan" | "lt" | "ltp",
        LessOrEqual = "lessthanorequal" | "leq",
        Greater = "greaterthan" | "gt" | "gtp",
        GreaterOrEqual = "greaterthanorequal" | "geq",
        Contains = "contains",

        Number = "numberconstant",
        Cardinality = "cardinality",
        Occurrences = "cardinalityof",
        Plus = "addition",
        Minus = "subtraction",
        Times = "mult",
        Divide = "div",
        Remainder = "mod",
    }
}

impl Tag {
    /// Whether text may stand directly inside it. Elsewhere, text is a tag that lost its `<`.
    pub fn holds_text(self) -> bool {
        use Tag::*;
        matches!(self, Text | Name | Type | Condition | Declaration | Ignored | Other)
            || matches!(self, PlainMarking | Marking | PlainInscription | Inscription)
    }

    pub fn is_guard(self) -> bool {
        use Tag::*;
        matches!(self, And | Or | Not | Imply | Contains | Equal | NotEqual)
            || matches!(self, Less | LessOrEqual | Greater | GreaterOrEqual)
    }

    /// An integer that has to be computed, unlike [`Tag::Number`].
    pub fn is_arithmetic(self) -> bool {
        use Tag::*;
        matches!(self, Cardinality | Occurrences | Plus | Minus | Times | Divide | Remainder)
    }
}

names! {
    /// An attribute's name.
    Key {
        Id = "id",
        Name = "name",
        Value = "value",
        Declaration = "declaration",
        Variable = "refvariable",
        Source = "source",
        Target = "target",
        Start = "start",
        End = "end",
        Type = "type",
        Ref = "ref",
        Partition = "refpartition",
        Weight = "weight",
        Priority = "priority",
        Capacity = "capacity",
        Timed = "timed",
        Urgent = "urgent",
        Interval = "interval",
        Rate = "rate",
        Inhibitor = "inhibitor",
        TapaalMarking = "initialMarking",
        TapaalInscription = "inscription",
    }
}

impl Key {
    pub fn name(self) -> &'static str {
        Key::NAMES.get(self as usize).copied().unwrap_or_default()
    }
}
