//! Builds PNML from a short notation, and shows what was read in the text syntax.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use net::{Net, Omission, Problem};

/// The sorts `E` (a, b, c), `R` (1..5) and `P` (E * R), the parts `ab` and `justc` of `Parts`,
/// and the variables `x`, `y` of `E`, `n` of `R`, `p` of `P` and `flag` of `bool`.
pub const DECLARATIONS: &str = r#"
    <variabledecl id="x" name="x"><usersort declaration="E"/></variabledecl>
    <variabledecl id="y" name="y"><usersort declaration="E"/></variabledecl>
    <variabledecl id="n" name="n"><usersort declaration="R"/></variabledecl>
    <variabledecl id="p" name="p"><usersort declaration="P"/></variabledecl>
    <variabledecl id="flag" name="flag"><bool/></variabledecl>
    <namedsort id="P" name="P">
      <productsort><usersort declaration="E"/><usersort declaration="R"/></productsort>
    </namedsort>
    <namedsort id="E" name="E"><cyclicenumeration>
      <feconstant id="a" name="a"/><feconstant id="b" name="b"/><feconstant id="c" name="c"/>
    </cyclicenumeration></namedsort>
    <namedsort id="R" name="R"><finiteintrange start="1" end="5"/></namedsort>
    <namedsort id="B" name="B"><bool/></namedsort>
    <partition id="Parts" name="Parts"><usersort declaration="E"/>
      <partitionelement id="ab" name="ab">
        <useroperator declaration="a"/><useroperator declaration="b"/>
      </partitionelement>
      <partitionelement id="justc" name="justc"><useroperator declaration="c"/></partitionelement>
    </partition>"#;

/// `?x` is a variable, `#a` or `#f(..)` a user operator, `2` a number, `r2` a color of `R`,
/// `all:E` holds a sort, `part(..)` asks `Parts`, and `tag(a b)` has subterms.
pub fn term(notation: &str) -> String {
    let spaced = notation.replace('(', "( ").replace(')', " )");
    let (mut xml, mut open) = (String::new(), Vec::new());
    for word in spaced.split_whitespace() {
        if word != ")" {
            let name = word.trim_end_matches('(');
            let (start, inside) = match name.split_at(1) {
                ("?", id) => (format!("variable refvariable='{id}'"), String::new()),
                ("#", id) => (format!("useroperator declaration='{id}'"), String::new()),
                ("r", value) => (
                    format!("finiteintrangeconstant value='{value}'"),
                    "<finiteintrange start='1' end='5'/>".into(),
                ),
                _ if name.parse::<i128>().is_ok() => {
                    (format!("numberconstant value='{name}'"), "<integer/>".into())
                }
                _ if name == "part" => {
                    ("partitionelementof refpartition='Parts'".into(), "".into())
                }
                _ if name == "true" => ("booleanconstant value='true'".into(), "".into()),
                _ => match name.split_once(':') {
                    Some((tag, sort)) => (tag.into(), format!("<usersort declaration='{sort}'/>")),
                    None => (name.into(), String::new()),
                },
            };
            xml += &format!("{}<{start}>{inside}", if open.is_empty() { "" } else { "<subterm>" });
            open.push(start.split(' ').next().unwrap().to_owned());
        }
        if !word.ends_with('(') {
            xml += &format!("</{}>", open.pop().unwrap());
            xml += if open.is_empty() { "" } else { "</subterm>" };
        }
    }
    xml
}

pub fn label(tag: &str, structure: &str) -> String {
    format!("<{tag}><structure>{structure}</structure></{tag}>")
}

pub fn place(id: &str, sort: &str, labels: &str) -> String {
    let sort = label("type", &format!("<usersort declaration='{sort}'/>"));
    format!("<place id='{id}'>{sort}{labels}</place>")
}

/// `parameters` are ids with their sorts.
pub fn operator(id: &str, parameters: &[(&str, &str)], body: &str) -> String {
    let declare = |(id, sort): &(&str, &str)| {
        format!(
            "<variabledecl id='{id}' name='{id}'><usersort declaration='{sort}'/></variabledecl>"
        )
    };
    let (parameters, body) = (parameters.iter().map(declare).collect::<String>(), term(body));
    let content = format!("<parameter>{parameters}</parameter><def>{body}</def>");
    format!("<namedoperator id='{id}' name='{id}'>{content}</namedoperator>")
}

/// A net with [`DECLARATIONS`] and more.
pub fn document(declarations: &str, page: &str) -> String {
    let all = format!("<declarations>{DECLARATIONS}{declarations}</declarations>");
    let all = label("declaration", &all);
    format!("<pnml><net id='net'><page id='page'>{page}</page>{all}</net></pnml>")
}

pub fn plain(page: &str) -> String {
    format!("<pnml><net id='net'><page id='page'>{page}</page></net></pnml>")
}

pub fn with_arc(declarations: &str, sort: &str, inscription: &str) -> String {
    let inscription = label("hlinscription", &term(inscription));
    let arc = format!("<arc id='arc' source='q' target='t'>{inscription}</arc>");
    document(declarations, &format!("{}<transition id='t'/>{arc}", place("q", sort, "")))
}

pub fn with_guard(declarations: &str, guard: &str) -> String {
    let condition = label("condition", &term(guard));
    document(declarations, &format!("<transition id='t'>{condition}</transition>"))
}

#[track_caller]
pub fn read(text: &str) -> Arc<Net> {
    let document = cpnls_pnml::read(text);
    assert_eq!(describe(text, &document.problems), "");
    document.nets[0].net.clone()
}

#[track_caller]
pub fn printed(text: &str) -> String {
    syntax::print(&read(text))
}

#[track_caller]
pub fn from_source(source: &str) -> Arc<Net> {
    let source = syntax::read(source, "net", &[]);
    assert_eq!(source.problems, []);
    source.net
}

/// A line for each problem, with the text that it points at.
pub fn describe(text: &str, problems: &[Problem]) -> String {
    let line = |it: &Problem| format!("{} [{}] {}\n", it.code, &text[it.span.range()], it.message);
    problems.iter().map(line).collect()
}

pub fn problems(text: &str) -> String {
    describe(text, &cpnls_pnml::read(text).problems)
}

/// A line for each omission of a net without problems.
#[track_caller]
pub fn omissions(text: &str) -> String {
    let line =
        |it: &Omission| format!("{:?} [{}] {}\n", it.feature, &text[it.span.range()], it.message);
    read(text).omissions.iter().map(line).collect()
}

/// The places and transitions of a net.
#[track_caller]
pub fn one_line(text: &str) -> String {
    let printed = printed(text);
    printed[printed.find("\nplace").unwrap()..].split_whitespace().collect::<Vec<_>>().join(" ")
        + "\n"
}

/// Checks each text against the standard's grammar, if that and `jing` are at hand.
pub fn assert_valid(texts: impl IntoIterator<Item = String>) {
    let Some(grammar) = shared("pnml/grammar/symmetricnet.pntd") else { return };
    let (folder, mut jing) = (tempfile::tempdir().unwrap(), Command::new("jing"));
    jing.arg("-i").arg(grammar);
    for (index, text) in texts.into_iter().enumerate() {
        let path = folder.path().join(format!("{index}.pnml"));
        std::fs::write(&path, text).unwrap();
        jing.arg(path);
    }
    match jing.output() {
        Ok(output) => {
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout))
        }
        Err(error) => eprintln!("skipped: jing cannot be run: {error}"),
    }
}

pub fn shared(path: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared").join(path);
    if !path.exists() {
        eprintln!("skipped: {} is absent", path.display());
    }
    path.exists().then_some(path)
}

/// The name and text of each file in a folder of `../shared`, in order.
pub fn shared_files(folder: &str) -> impl Iterator<Item = (String, String)> {
    shared(folder).into_iter().flat_map(files_in)
}

pub fn files_in(folder: PathBuf) -> impl Iterator<Item = (String, String)> {
    let entries = folder.read_dir().unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.into_iter().map(|path| {
        let name = path.file_name().unwrap().to_string_lossy().into_owned();
        (name, std::fs::read_to_string(path).unwrap())
    })
}
