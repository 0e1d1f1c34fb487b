//! The kinds of tokens and nodes in the syntax tree.

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Kind { $($(#[$doc])* $kind),* }

        const ALL: &[Kind] = &[$(Kind::$kind),*];
    };
}

// The predicates below rely on this order.
kinds! {
    Whitespace, LineComment, BlockComment,

    Identifier, Quoted, Number, Unknown, End,
    Semicolon, Colon, Comma, Dot, OpenParen, CloseParen, OpenBrace, CloseBrace,
    OpenBracket, CloseBracket,

    DotDot, Tick, Plus, Minus, Star, Slash, Percent, ColonColon, PlusPlus,
    Assign, Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual,

    AndKw, OrKw, NotKw, IfKw, OfKw, EnumKw, TrueKw, FalseKw, InKw,
    OutKw, ReadKw, InhibitKw,
    NetKw, ConstKw, ColorKw, SubsetKw, VarKw, PlaceKw, TransitionKw,
    AsKw, PartitionKw,
    // The lexer takes these for identifiers; only the parser knows where they are keywords.
    FunKw, PropertyKw, UnlessKw, ResetKw, PriorityKw, ThenKw, ElseKw, ForKw, ImpliesKw, IntKw,
    ListKw, RecordKw, AlwaysKw, ReachableKw, EventuallyKw,

    File, Net, Const, Color, Subset, Var, Fun, Place, Transition, Property, Arc,
    /// A name being declared.
    Name,
    /// A part of a partition.
    SortName,
    /// The color set after `:` or `of`, as an expression.
    Type,
    /// `a, b: A` among parameters, fields or bound variables.
    Typed,
    /// The place of an arc.
    PlaceName,
    Label, Priority, Guard, Body, Enum, Partition, Record, Members, Parameters, Arguments,
    /// `for x: A if c`.
    Binder,
    /// `field: value` among arguments.
    FieldValue,
    /// Tokens that the parser skipped.
    Skipped,

    Literal, Reference, Member, Call, Parens, Tuple, Negation, Counted, Product, Sum, Range,
    Comparison, Not, And, Or, Implies, If, Braces, List, IntType, ListType, Temporal,
    /// A chain of `::` and `++`.
    Join,
    /// `.name` after anything but a name, which makes a `Member`.
    Field,
    /// Stands where an expression is missing, and has no text.
    Missing,
}

impl Kind {
    pub fn is_trivia(self) -> bool {
        self <= Kind::BlockComment
    }

    pub fn is_comment(self) -> bool {
        matches!(self, Kind::LineComment | Kind::BlockComment)
    }

    pub fn is_operator(self) -> bool {
        (Kind::DotDot..=Kind::GreaterOrEqual).contains(&self)
    }

    pub fn is_keyword(self) -> bool {
        (Kind::AndKw..=Kind::EventuallyKw).contains(&self)
    }

    /// A keyword that is also a valid name.
    pub(crate) fn is_soft_keyword(self) -> bool {
        (Kind::OutKw..=Kind::PartitionKw).contains(&self)
    }

    pub(crate) fn is_name(self) -> bool {
        matches!(self, Kind::Identifier | Kind::Quoted) || self.is_soft_keyword()
    }

    pub(crate) fn starts_declaration(self) -> bool {
        (Kind::NetKw..=Kind::TransitionKw).contains(&self)
            || matches!(self, Kind::FunKw | Kind::PropertyKw)
    }

    pub(crate) fn starts_arc(self) -> bool {
        (Kind::InKw..=Kind::InhibitKw).contains(&self)
            || matches!(self, Kind::UnlessKw | Kind::ResetKw)
    }

    pub fn is_expression(self) -> bool {
        self >= Kind::Literal
    }

    pub(crate) fn keyword(word: &str) -> Option<Kind> {
        Some(match word {
            "and" => Kind::AndKw,
            "or" => Kind::OrKw,
            "not" => Kind::NotKw,
            "if" => Kind::IfKw,
            "of" => Kind::OfKw,
            "enum" => Kind::EnumKw,
            "true" => Kind::TrueKw,
            "false" => Kind::FalseKw,
            "in" => Kind::InKw,
            "out" => Kind::OutKw,
            "read" => Kind::ReadKw,
            "inhibit" => Kind::InhibitKw,
            "net" => Kind::NetKw,
            "const" => Kind::ConstKw,
            "color" => Kind::ColorKw,
            "subset" => Kind::SubsetKw,
            "var" => Kind::VarKw,
            "place" => Kind::PlaceKw,
            "transition" => Kind::TransitionKw,
            "as" => Kind::AsKw,
            "partition" => Kind::PartitionKw,
            _ => return None,
        })
    }
}

impl From<Kind> for rowan::SyntaxKind {
    fn from(kind: Kind) -> Self {
        rowan::SyntaxKind(kind as u16)
    }
}

impl From<rowan::SyntaxKind> for Kind {
    fn from(raw: rowan::SyntaxKind) -> Self {
        ALL[usize::from(raw.0)]
    }
}
