//! What the labels of a TAPAAL project need to know of the project around them.

use rustc_hash::FxHashMap;
use xml::quoted;

use super::reader::Reader;
use crate::tags::Node;

/// What stands beside the components.
pub const PROJECT_PARTS: &[&str] =
    &["shared-place", "shared-transition", "constant", "feature", "k-bound", "query", "queries"];

#[derive(Default)]
pub struct Project<'t> {
    /// The text of each constant's value.
    pub constants: FxHashMap<&'t str, String>,
    /// Without colors, TAPAAL takes an arc's `weight`, whatever its inscription.
    pub is_plain: bool,
    pub is_stochastic: bool,
}

impl Project<'_> {
    /// `text`, or the value of the constant that it names. It fails for one with several values.
    pub fn resolve<'a>(&'a self, text: &'a str) -> Result<&'a str, String> {
        let Some(value) = self.constants.get(text) else { return Ok(text) };
        let Some((first, _)) = value.split_once(',') else { return Ok(value) };
        let [name, values, flag] =
            [text, value, &format!("-D {text}={}", first.trim())].map(quoted);
        Err(format!(
            "the constant {name} has the values {values}; choose one with {flag}, \
             or in an editor with the setting `constants`"
        ))
    }
}

impl Reader<'_> {
    /// Whether `element` is read as a part of the project.
    pub fn is_project_part(&self, element: Node<'_>) -> bool {
        let name = element.name();
        let is_setting = matches!(name, "custom_distribution" | "initialMarkingAge");
        self.project.is_some() && (PROJECT_PARTS.contains(&name) || is_setting)
    }
}
