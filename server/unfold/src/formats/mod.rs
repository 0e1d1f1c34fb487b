//! The output formats.

mod dot;
mod lola;
mod pnml;
mod tina;

use std::path::Path;
use std::str::FromStr;

use analysis::{FlatArc, Slot};
use net::{PlaceId, TransitionId};

pub(crate) use self::{dot::Dot, lola::Lola, pnml::Pnml, tina::Tina};
use crate::plan::Section;
use crate::text::Text;
use crate::{Error, FlatNet};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Pnml,
    /// Tina's.
    Net,
    Lola,
    Dot,
}

impl Format {
    pub const ALL: [Format; 4] = [Format::Pnml, Format::Net, Format::Lola, Format::Dot];

    /// Also its file extension.
    pub fn name(self) -> &'static str {
        match self {
            Format::Pnml => "pnml",
            Format::Net => "net",
            Format::Lola => "lola",
            Format::Dot => "dot",
        }
    }

    /// The format that a file's extension asks for.
    pub fn of_path(path: &Path) -> Option<Format> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "gv" => Some(Format::Dot),
            extension => extension.parse().ok(),
        }
    }

    pub fn has_priorities(self) -> bool {
        self == Format::Net
    }

    /// Refuses a net that needs a feature this format lacks.
    pub fn admit(self, flat: &FlatNet<'_>) -> Result<(), Error> {
        let (net, unfolding) = (flat.net(), flat.unfolding);
        let has_reset = |&id: &TransitionId| {
            unfolding.transition_count(id) > 0
                && net[id].resets.iter().any(|it| unfolding.slots(it.place).next().is_some())
        };
        let lacks = |what: String| {
            Err(Error::Unsupported(format!("the format `{}` has no {what}", self.name())))
        };
        match net.transition_ids().find(has_reset) {
            Some(id) if self != Format::Pnml => {
                lacks(format!("reset arcs, and `{}` has one; write PNML instead", net[id].name))
            }
            _ if net.has_priorities() && !self.has_priorities() => lacks("priorities".to_owned()),
            _ if self == Format::Lola => lola::admit(flat),
            _ => Ok(()),
        }
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(name: &str) -> Result<Format, String> {
        let found = Format::ALL.into_iter().find(|format| format.name() == name);
        found.ok_or_else(|| format!("unknown format `{name}`; expected pnml, net, lola or dot"))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct FlatPlace {
    pub(crate) place: PlaceId,
    pub(crate) slot: Slot,
    pub(crate) tokens: u64,
    /// It is the first of the whole net.
    pub(crate) is_first: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Input,
    Inhibitor,
    Reset,
    Output,
}

/// The P/T transition that is being written.
pub(crate) struct Current {
    pub(crate) transition: TransitionId,
    pub(crate) id: Text,
    /// Its number within the whole net.
    pub(crate) serial: u64,
    /// For a format to keep what the arcs have in common.
    pub(crate) arc_opening: Text,
}

/// How a format spells nodes and arcs.
pub(crate) trait Notation: Sync {
    /// What follows the header.
    const SECTIONS: &[Section];

    fn header(&self, net_name: &str) -> String;

    fn place(&self, text: &mut Text, place: FlatPlace);

    /// An entry of [`Section::Markings`].
    fn marking(&self, _text: &mut Text, _place: FlatPlace) -> Result<(), Error> {
        Ok(())
    }

    fn open_transition(&self, text: &mut Text, current: &mut Current);

    /// `position` counts the inputs, inhibitors and resets, and starts again for the outputs.
    fn arc(
        &self,
        text: &mut Text,
        current: &Current,
        side: Side,
        position: u64,
        arc: &FlatArc,
    ) -> Result<(), Error>;

    fn open_outputs(&self, _text: &mut Text) {}

    fn close_transition(&self, _text: &mut Text) {}
}

/// A name on one line, without the characters that XML forbids, and with a backslash before each
/// of `escaped`.
fn printable(name: &str, escaped: &[char]) -> String {
    let mut text = String::new();
    for character in name.chars() {
        if escaped.contains(&character) {
            text.push('\\');
        }
        let is_hidden = character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}');
        text.push(if is_hidden { ' ' } else { character });
    }
    text
}
