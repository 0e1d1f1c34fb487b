//! Names what other tools write and a finite, untimed net cannot express.

use net::Problem;
use xml::{quoted, quoted_tag};

use crate::tags::{Node, Tag};

const INFINITE: &str = "use a `<finiteintrange>` or an enumeration instead";
pub const UNTIMED: &str = "time cannot be unfolded; export the net without it";
pub const PRIORITIES: &str = "priorities cannot be unfolded: dropping them would let blocked \
    transitions fire; model them with inhibitor arcs";
pub const CAPACITIES: &str = "a capacity cannot be unfolded; model it with a complement place";

/// Says what the file is, unless it is PNML.
pub fn file(root: Node<'_>) -> Option<Problem> {
    let message = match root.name() {
        "pnml" if is_tapaal_project(root) => {
            "this is a TAPAAL project, not PNML; in TAPAAL, use File > Export > PNML".into()
        }
        "pnml" => return None,
        "workspaceElements" => "this is a CPN Tools project, whose inscriptions are ML programs; \
            export it as a PNML symmetric net, or write it as `.cpnet`"
            .into(),
        "project" if root.children().any(|page| page.name() == "gspn") => {
            "this is a GreatSPN project, not PNML; in GreatSPN, export the net in PNML format"
                .into()
        }
        "Snoopy" => "this is a Snoopy project, not PNML; export the net as PNML".into(),
        "property-set" => "this is a file of queries, not a net; \
            pass it to `cpnls unfold` with `--queries`"
            .into(),
        name => format!("this is not PNML: the root is {}, not `<pnml>`", quoted_tag(name)),
    };
    Some(Problem::new("unsupported", root.name_span(), message))
}

/// TAPAAL saves its projects under a `<pnml>` root, with attributes in place of labels.
fn is_tapaal_project(root: Node<'_>) -> bool {
    root.descendants(|node| node.tag() == Tag::Net).any(|node| match node.tag() {
        Tag::Place => node.attribute("initialMarking").is_some(),
        Tag::Other => matches!(node.name(), "feature" | "k-bound" | "shared-place"),
        _ => false,
    })
}

/// For an element that has no meaning where it stands, such as "in a place".
pub fn element(node: Node<'_>, position: &str) -> Problem {
    let (name, tag) = (node.name(), quoted_tag(node.name()));
    let message = match name {
        "integer" | "natural" | "positive" => format!("{tag} is an infinite sort; {INFINITE}"),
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
            format!("{tag}: strings are an infinite sort; use an enumeration instead")
        }
        "list" | "emptylist" | "makelist" | "listlength" | "listconcatenation" | "listappend"
        | "memberatindex" | "sublist" => {
            format!("{tag}: lists are an infinite sort; use a `<productsort>` instead")
        }
        "arbitrarysort" | "arbitraryoperator" | "unparsed" => {
            format!("{tag} has no definition to unfold; use a `<namedsort>` or `<namedoperator>`")
        }
        "priority" | "prioritylabel" => format!("{tag}: {PRIORITIES}"),
        "capacity" => format!("{tag}: {CAPACITIES}"),
        "delay"
        | "timed"
        | "time"
        | "rate"
        | "interval"
        | "invariant"
        | "colorinvariant"
        | "colorinterval"
        | "custom_distribution"
        | "inputArc"
        | "outputArc" => {
            format!("{tag}: {UNTIMED}")
        }
        "transportArc" => return arc_type("transport", node.name_span()),
        "subterm" => {
            return Problem::new("syntax-error", node.name_span(), "this `<subterm>` is empty");
        }
        _ if node.tag() != Tag::Other => {
            return Problem::new(
                "syntax-error",
                node.name_span(),
                format!("{tag} cannot stand {position}"),
            );
        }
        _ => match net::closest_name(name, Tag::NAMES.iter().copied()) {
            Some(known) => format!("unknown element {tag} {position}; did you mean `<{known}>`?"),
            None => format!(
                "unknown element {tag} {position}; \
                 if it does not affect behavior, move it into `<toolspecific>`"
            ),
        },
    };
    Problem::new("unsupported", node.name_span(), message)
}

pub fn arc_type(name: &str, span: net::Span) -> Problem {
    let message = match name {
        "timed" | "tapninhibitor" => format!("this is a timed arc: {UNTIMED}"),
        "transport" => format!("this is a transport arc, which keeps a token's age: {UNTIMED}"),
        "reset" => "a reset arc has no equivalent in a P/T net; \
            empty the place with a loop and an inhibitor arc"
            .into(),
        _ => format!("unknown arc type {}; expected `normal`, `inhibitor` or `read`", quoted(name)),
    };
    Problem::new("unsupported", span, message)
}
