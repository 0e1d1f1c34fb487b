//! The elements that mean something in PNML.

use xml::{Role, Vocabulary};

pub type Node<'t> = xml::Node<'t, Tag>;
pub type Tree<'s> = xml::Tree<'s, Tag>;

macro_rules! names {
    ($(#[$doc:meta])* $kind:ident { $($variant:ident = $($name:literal)|+,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $kind {
            $($variant,)*
            Other,
        }

        impl $kind {
            fn named(name: &str) -> $kind {
                match name {
                    $($($name)|+ => $kind::$variant,)*
                    _ => $kind::Other,
                }
            }
        }
    };
}

names! {
    /// An element's name without its namespace prefix. Synonyms share a tag.
    Tag {
        Subterm = "subterm",
        Constant = "feconstant",
        Graphics = "graphics",
        ToolSpecific = "toolspecific",
        Query = "formula" | "observations",

        Pnml = "pnml",
        Module = "module",
        Net = "net",
        Page = "page",
        Place = "place",
        Transition = "transition",
        ReferencePlace = "referencePlace",
        ReferenceTransition = "referenceTransition",
        Arc = "arc" | "inputArc" | "outputArc",
        InhibitorArc = "inhibitorArc",
        TransportArc = "transportArc",

        Name = "name",
        Text = "text" | "value",
        Structure = "structure",
        Type = "type" | "arctype",
        PlainMarking = "initialMarking" | "initialmarking",
        CurrentMarking = "marking",
        Marking = "hlinitialMarking" | "hlinitialmarking",
        PlainInscription = "inscription",
        Inscription = "hlinscription",
        Condition = "condition",
        Capacity = "capacity",
        Timing = "rate" | "timed" | "priority" | "prioritylabel" | "delay" | "time" | "interval"
            | "invariant" | "colorinvariant" | "colorinterval",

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
    pub fn is_arc(self) -> bool {
        matches!(self, Tag::Arc | Tag::InhibitorArc | Tag::TransportArc)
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

impl Vocabulary for Tag {
    const OTHER: Tag = Tag::Other;

    fn of(name: &str) -> Tag {
        Tag::named(name)
    }

    fn role(self) -> Role {
        use Tag::*;
        match self {
            Subterm => Role::Wrapper,
            Graphics | ToolSpecific | Query => Role::Aside,
            Text | Name | Type | Condition | Declaration | Other => Role::Mixed,
            PlainMarking | Marking | PlainInscription | Inscription => Role::Mixed,
            CurrentMarking | Capacity | Timing => Role::Mixed,
            _ => Role::Structure,
        }
    }

    fn depends_on(attribute: &str) -> bool {
        let names = ["id", "name", "value", "type", "source", "target", "weight", "start", "end"];
        names.contains(&attribute) || attribute == "declaration" || attribute.starts_with("ref")
    }
}
