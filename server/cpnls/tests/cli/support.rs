//! A scratch folder to run the binary in, and a P/T net to compare its outputs by.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use quick_xml::events::{BytesStart, Event};

pub const BINARY: &str = env!("CARGO_BIN_EXE_cpnls");

/// Colors 3..5 never reach `done`, and `never` is dead.
pub const SORTER: &str = "\
const N = 5;
color Job = 1..N;
var j: Job;

place todo: Job = Job.all;
place done: Job;

transition work if j < 3 {
  in todo: j;
  out done: j;
}

transition never if j > 3 {
  in done: j;
}
";

/// It has N places and N * N transitions, with and without reductions.
pub const MESH: &str = "\
const N = 3;
color A = 1..N;
var x, y: A;
place p: A = A.all;
transition t { in p: x; out p: y; }
";

pub struct Folder(tempfile::TempDir);

pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    /// A folder that holds `net.cpnet`.
    pub fn with_net(text: &str) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.write("net.cpnet", text);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        names.collect::<BTreeSet<_>>().into_iter().collect()
    }

    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// `arguments` are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.feed(arguments, "")
    }

    pub fn feed(&self, arguments: &str, stdin: &str) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(stdin.as_bytes()).unwrap();
        child.wait_with_output().unwrap().into()
    }

    /// Runs another project's tool, if it is installed.
    pub fn tool(&self, program: &str, arguments: &[&str]) -> Option<Outcome> {
        let output = self.program(program).args(arguments).output();
        output.inspect_err(|_| println!("skipped: {program} is not installed")).ok().map(Into::into)
    }
}

impl From<std::process::Output> for Outcome {
    fn from(output: std::process::Output) -> Outcome {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: output.status.code(), stdout, stderr }
    }
}

impl Outcome {
    #[track_caller]
    pub fn exits(self, status: i32) -> Outcome {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    /// It fails with `status`, says `cause`, and prints no result.
    #[track_caller]
    pub fn fails(self, status: i32, cause: &str) {
        assert!(self.stderr.contains(cause), "no {cause:?} in: {}", self.stderr);
        assert_eq!(self.exits(status).stdout, "");
    }

    #[track_caller]
    pub fn says(self, part: &str) -> Outcome {
        assert!(self.stdout.contains(part), "no {part:?} in: {}{}", self.stdout, self.stderr);
        self
    }

    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// Runs the binary among the files of `tests/nets`.
pub fn sample(arguments: &str) -> Outcome {
    let folder = Folder::with_net("");
    let mut command = folder.command(arguments);
    command.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/nets"));
    command.output().unwrap().into()
}

/// A file of the material that is kept beside the repository.
pub fn shared(name: &str) -> Option<String> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared").join(name);
    if !path.exists() {
        println!("skipped: ../shared/{name} is absent");
        return None;
    }
    Some(path.to_str().unwrap().to_owned())
}

/// The rows of such a file, without its heading.
pub fn table(name: &str) -> Vec<Vec<String>> {
    let text = shared(name).map(|path| fs::read_to_string(path).unwrap()).unwrap_or_default();
    text.lines().skip(1).map(|row| row.split('\t').map(str::to_owned).collect()).collect()
}

#[derive(Debug, Default, PartialEq)]
pub struct PtNet {
    pub places: BTreeMap<String, u64>,
    pub transitions: BTreeSet<String>,
    /// From the source, the target and whether it inhibits, to the weight.
    pub arcs: BTreeMap<(String, String, bool), u64>,
}

impl PtNet {
    /// Also checks that ids are unique, and that each arc joins a place and a transition.
    pub fn from_pnml(text: &str) -> PtNet {
        let attribute = |element: &BytesStart, name: &str| {
            element.try_get_attribute(name).unwrap().map(|found| found.value.into_owned())
        };
        let (mut net, mut ids) = (PtNet::default(), BTreeSet::new());
        let mut reader = quick_xml::Reader::from_str(text);
        let (mut place, mut arc) = (None, None);
        loop {
            match reader.read_event().unwrap() {
                Event::Start(element) | Event::Empty(element) => {
                    let Some(id) = attribute(&element, "id") else { continue };
                    assert!(ids.insert(id.clone()), "{id} is there twice");
                    match element.name().as_ref() {
                        "place" => _ = net.places.insert(place.insert(id).clone(), 0),
                        "transition" => _ = net.transitions.insert(id),
                        "arc" => {
                            let [source, target, kind] =
                                ["source", "target", "type"].map(|name| attribute(&element, name));
                            let key = (source.unwrap(), target.unwrap(), kind.is_some());
                            assert_eq!(net.arcs.insert(arc.insert(key).clone(), 1), None);
                        }
                        _ => {}
                    }
                }
                Event::Text(text) => match (text.parse(), &arc, &place) {
                    (Ok(weight), Some(arc), _) => _ = net.arcs.insert(arc.clone(), weight),
                    (Ok(tokens), _, Some(place)) => _ = net.places.insert(place.clone(), tokens),
                    _ => {}
                },
                Event::Eof => break,
                _ => {}
            }
        }
        let joins = |place, transition| {
            net.places.contains_key(place) && net.transitions.contains(transition)
        };
        assert!(net.arcs.keys().all(|(from, to, _)| joins(from, to) || joins(to, from)));
        net
    }

    pub fn size(&self) -> (usize, usize) {
        (self.places.len(), self.transitions.len())
    }

    /// Each transition's arcs, such as `p_0*2 q_sum!1 -> r_0*1`, in alphabetical order.
    pub fn steps(&self) -> Vec<String> {
        let step = |transition: &String| {
            let (mut inputs, mut outputs) = (String::new(), String::new());
            for ((from, to, inhibits), weight) in &self.arcs {
                if to == transition {
                    inputs += &format!("{from}{}{weight} ", if *inhibits { '!' } else { '*' });
                } else if from == transition {
                    outputs += &format!(" {to}*{weight}");
                }
            }
            format!("{inputs}->{outputs}")
        };
        let mut steps: Vec<String> = self.transitions.iter().map(step).collect();
        steps.sort();
        steps
    }
}
