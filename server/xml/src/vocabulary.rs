//! What a format tells the parser about its elements.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It may hold text and elements.
    Mixed,
    /// Text directly inside it is [`crate::Tree::stray_text`].
    Structure,
    /// Like `Structure`, but replaced by its children. It stays only when it has none.
    Wrapper,
    /// It is among its parent's [`crate::Node::asides`], and not among its children.
    Aside,
}

/// The tags of a format. With `()`, elements are known by their names alone.
pub trait Vocabulary: Copy + PartialEq {
    /// The tag of every unknown element, and of all that is inside a [`Role::Aside`].
    const OTHER: Self;

    /// `name` has no namespace prefix.
    fn of(name: &str) -> Self;

    fn role(self) -> Role;

    /// Whether an ill-formed value of this attribute is a fault of the file.
    fn depends_on(_attribute: &str) -> bool {
        true
    }
}

impl Vocabulary for () {
    const OTHER: () = ();

    fn of(_: &str) {}

    fn role(self) -> Role {
        Role::Mixed
    }
}
