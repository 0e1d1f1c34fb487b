//! The contest's nets, with the figures of `contest/sizes.tsv`.

use std::collections::HashMap;
use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Nodes {
    pub places: u128,
    pub transitions: u128,
}

impl Nodes {
    pub fn total(self) -> u128 {
        self.places + self.transitions
    }
}

impl fmt::Display for Nodes {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.places, self.transitions)
    }
}

/// A peer's result, and its time without writing any output.
#[derive(Clone, Copy, Debug)]
pub struct Recorded {
    pub nodes: Nodes,
    pub seconds: f64,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub name: String,
    pub model: PathBuf,
    pub approximation: Option<Nodes>,
    pub attainable: Option<Nodes>,
    pub verifypn: Option<Recorded>,
    pub mcc: Option<Recorded>,
}

impl Instance {
    pub fn family(&self) -> &str {
        self.name.split("-COL-").next().unwrap_or(&self.name)
    }

    /// The places and transitions of the smaller of the peers' nets.
    fn best_peer(&self) -> Option<u128> {
        self.verifypn.iter().chain(&self.mcc).map(|peer| peer.nodes.total()).min()
    }

    /// The most places and transitions that the default unfolding may have.
    pub fn size_target(&self) -> Option<u128> {
        self.attainable.map(Nodes::total).or(self.best_peer())
    }
}

pub fn instances(shared: &Path) -> Result<Vec<Instance>> {
    let path = shared.join("contest/sizes.tsv");
    let table = std::fs::read_to_string(&path).with_context(|| path.display().to_string())?;
    let mut lines = table.lines();
    let columns = lines.next().unwrap_or_default().split('\t');
    lines
        .map(|line| {
            let row = Row(columns.clone().zip(line.split('\t')).collect());
            row.instance(shared).with_context(|| format!("{}: {line}", path.display()))
        })
        .collect()
}

struct Row<'a>(HashMap<&'a str, &'a str>);

impl Row<'_> {
    fn cell(&self, column: &str) -> Result<&str> {
        self.0.get(column).copied().with_context(|| format!("no column {column}"))
    }

    fn nodes(&self, prefix: &str) -> Result<Option<Nodes>> {
        let places = self.cell(&format!("{prefix}_places"))?;
        if places == "-" {
            return Ok(None);
        }
        let transitions = self.cell(&format!("{prefix}_transitions"))?.parse()?;
        Ok(Some(Nodes { places: places.parse()?, transitions }))
    }

    fn recorded(&self, prefix: &str) -> Result<Option<Recorded>> {
        let Some(nodes) = self.nodes(prefix)? else { return Ok(None) };
        Ok(Some(Recorded { nodes, seconds: self.cell(&format!("{prefix}_seconds"))?.parse()? }))
    }

    fn instance(&self, shared: &Path) -> Result<Instance> {
        let name = self.cell("instance")?;
        Ok(Instance {
            name: name.to_owned(),
            model: shared.join(format!("contest/models/{name}.pnml")),
            approximation: self.nodes("approximation")?,
            attainable: self.nodes("attainable")?,
            verifypn: self.recorded("tapaal")?,
            mcc: self.recorded("mcc")?,
        })
    }
}
