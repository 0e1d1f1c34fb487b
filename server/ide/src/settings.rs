//! The diagnostic codes that are not errors, and how a user tunes them.

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Information,
    Hint,
}

impl Severity {
    const ALL: [Severity; 4] =
        [Severity::Error, Severity::Warning, Severity::Information, Severity::Hint];

    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Information => "information",
            Severity::Hint => "hint",
        }
    }
}

/// A kind of finding about a valid net. Unlike an error, it can be tuned and silenced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lint {
    pub code: &'static str,
    pub default: Severity,
}

macro_rules! lints {
    ($($name:ident = $code:literal, $default:ident;)*) => {
        impl Lint {
            $(pub(crate) const $name: Lint = Lint { code: $code, default: Severity::$default };)*
        }

        pub const LINTS: &[Lint] = &[$(Lint::$name),*];
    };
}

lints! {
    UNREACHABLE_COLORS = "unreachable-colors", Information;
    EMPTY_PLACE = "empty-place", Warning;
    DEAD_BINDINGS = "dead-bindings", Information;
    DEAD_TRANSITION = "dead-transition", Warning;
    EQUIVALENT_COLORS = "equivalent-colors", Hint;
    UNUSED_DECLARATION = "unused-declaration", Hint;
    CONSTANT_GUARD = "constant-guard", Warning;
    UNBOUND_VARIABLE = "unbound-variable", Information;
    CONSTANT_PLACE = "constant-place", Hint;
    SUBTRACTION_UNDERFLOW = "subtraction-underflow", Warning;
    LARGE_UNFOLDING = "large-unfolding", Warning;
    INEXACT_ANALYSIS = "inexact-analysis", Information;
    WRAPPING_SHIFT = "wrapping-shift", Information;
    OUT_OF_RANGE_OUTPUT = "out-of-range-output", Warning;
    IGNORED_FEATURE = "ignored-feature", Warning;
    IGNORED_ELEMENT = "ignored-element", Warning;
    DEADLOCK = "deadlock", Warning;
    UNBOUNDED_PLACE = "unbounded-place", Warning;
    NOT_LIVE = "not-live", Hint;
    PROPERTY_FAILS = "property-fails", Warning;
    LOOSE_OPERAND = "loose-operand", Information;
    UNKNOWN_CODE = "unknown-code", Warning;
}

impl Lint {
    pub(crate) fn find(code: &str) -> Option<Lint> {
        LINTS.iter().copied().find(|lint| lint.code == code)
    }

    pub(crate) fn closest(code: &str) -> Option<&'static str> {
        net::closest_name(code, LINTS.iter().map(|lint| lint.code))
    }

    pub(crate) fn unknown(code: &str) -> String {
        let message = format!("`{code}` is not a diagnostic code that can be changed or silenced");
        match Lint::closest(code) {
            Some(closest) => format!("{message}; did you mean `{closest}`?"),
            None => message,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// `None` turns a code off.
    severities: FxHashMap<&'static str, Option<Severity>>,
    /// The places and transitions past which an unfolding is reported; 0 for no bound.
    pub large_unfolding: u64,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { severities: FxHashMap::default(), large_unfolding: 1_000_000 }
    }
}

impl Settings {
    /// `level` is the name of a severity, or `off`.
    pub fn set_severity(&mut self, code: &str, level: &str) -> Result<(), String> {
        let lint = Lint::find(code).ok_or_else(|| Lint::unknown(code))?;
        let severity = Severity::ALL.into_iter().find(|severity| severity.name() == level);
        if severity.is_none() && level != "off" {
            return Err(format!(
                "`{level}` is not a severity; use error, warning, information, hint or off"
            ));
        }
        self.severities.insert(lint.code, severity);
        Ok(())
    }

    pub fn has_severity(&self, code: &str) -> bool {
        self.severities.contains_key(code)
    }

    pub(crate) fn severity(&self, lint: Lint) -> Option<Severity> {
        self.severities.get(lint.code).copied().unwrap_or(Some(lint.default))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn severities_are_set_and_checked() {
        let mut settings = Settings::default();
        settings.set_severity("empty-place", "off").unwrap();
        settings.set_severity("dead-bindings", "error").unwrap();
        assert_eq!(settings.severity(Lint::EMPTY_PLACE), None);
        assert_eq!(settings.severity(Lint::DEAD_BINDINGS), Some(Severity::Error));
        assert_eq!(settings.severity(Lint::DEAD_TRANSITION), Some(Severity::Warning));
        let typo = settings.set_severity("empty-plcae", "off").unwrap_err();
        assert!(typo.ends_with("did you mean `empty-place`?"), "{typo}");
        assert!(settings.set_severity("empty-place", "loud").is_err());
    }
}
