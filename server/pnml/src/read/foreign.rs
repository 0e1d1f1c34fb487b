//! Names what other tools write and a finite net cannot express.

use net::{Code, Problem};
use xml::{Attribute, quoted_tag};

use crate::tags::{Node, Tag};

const FINITE: &str = "use a `<finiteintrange>` or an enumeration instead";

/// Says what the file is, if none of it can be read.
pub fn dialect(root: Node<'_>) -> Option<Problem> {
    if !matches!(root.tag(), Tag::Pnml | Tag::Net | Tag::Module) {
        let message = format!("this is not PNML: the root is {}", quoted_tag(root.name()));
        return Some(Problem::new(Code::Unsupported, root.name_span(), message));
    }
    let is_container = |node: Node<'_>| matches!(node.tag(), Tag::Module | Tag::Net | Tag::Page);
    root.descendants(is_container).find_map(|node| {
        let (span, message) = match node.tag() {
            Tag::Place => (snakes_label(node)?.name_span(), SNAKES),
            Tag::Arc => match model_path(node) {
                Some(path) => (path.span, EPNK),
                None => (snakes_label(node)?.name_span(), SNAKES),
            },
            _ => return None,
        };
        Some(Problem::new(Code::Unsupported, span, message))
    })
}

const SNAKES: &str = "this is a colored net of SNAKES, whose tokens and inscriptions are Python \
    and cannot be unfolded; write it as `.cpnet`";
pub const SEPIA: &str =
    "this is a colored net in SEPIA's own form, whose token colors are not read";
const EPNK: &str = "this net was saved by ePNK without ids, so its arcs cannot name their ends; \
    in ePNK, choose \"Add missing IDs\" and save it again";

/// An arc's end, where it is a position in ePNK's model and no id.
fn model_path(arc: Node<'_>) -> Option<Attribute<'_>> {
    let mut ends = ["source", "target"].into_iter().filter_map(|end| arc.attribute(end));
    ends.find(|end| end.value.starts_with("//@"))
}

fn snakes_label(node: Node<'_>) -> Option<Node<'_>> {
    const PYTHON: &[&str] = &["multiset", "variable", "expression", "multiarc", "tuple", "object"];
    let is_python = |node: Node<'_>| PYTHON.contains(&node.name());
    node.children().find(|label| match label.tag() {
        Tag::Type => label.attribute("domain").is_some(),
        Tag::PlainMarking | Tag::PlainInscription => label.descendants(|_| true).any(is_python),
        _ => false,
    })
}

/// For an element that has no meaning where it stands, such as "for a sort".
pub fn element(node: Node<'_>, position: &str) -> Problem {
    let (name, tag) = (node.name(), quoted_tag(node.name()));
    let problem = |code, message| Problem::new(code, node.name_span(), message);
    let message = match name {
        "integer" | "natural" | "positive" => format!("{tag} is an infinite sort; {FINITE}"),
        "multisetsort" => format!("{tag} is an infinite sort; give a place the sort of one token"),
        "string"
        | "stringconstant"
        | "stringconcatenation"
        | "stringlength"
        | "stringappend"
        | "substring"
        | "lts"
        | "leqs"
        | "gts"
        | "geqs" => {
            "this net uses strings, which are an infinite sort; use an enumeration instead".into()
        }
        "list" | "emptylist" | "makelist" | "listlength" | "listconcatenation" | "listappend"
        | "memberatindex" | "sublist" => {
            "this net uses lists of any length, which are an infinite sort; \
             `.cpnet` has lists with a bound"
                .into()
        }
        "arbitrarysort" | "arbitraryoperator" | "unparsed" => {
            format!("{tag} has no definition to unfold; use a `<namedsort>` or `<namedoperator>`")
        }
        "colors" => SEPIA.into(),
        "subterm" => return problem(Code::SyntaxError, "this `<subterm>` is empty".into()),
        _ if node.tag() != Tag::Other => {
            return problem(Code::SyntaxError, format!("{tag} cannot stand {position}"));
        }
        // No spelling is suggested, since an element with a similar name has another meaning.
        _ => format!("unknown element {tag} {position}"),
    };
    problem(Code::Unsupported, message)
}
