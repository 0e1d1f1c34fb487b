//! What `--severity` and `--deny` ask for.

use reports::{Settings, Severity};

use super::arguments::{Deny, Levels};
use super::failure::Failure;

impl Levels {
    pub fn settings(&self) -> Result<Settings, Failure> {
        let mut settings = Settings::default();
        for (code, level) in &self.severities {
            let invalid = |cause| Failure::Usage(format!("--severity: {cause}"));
            settings.set_severity(code, level).map_err(invalid)?;
        }
        Ok(settings)
    }

    /// The mildest severity that fails the command.
    pub fn denied(&self) -> Severity {
        if self.deny == Some(Deny::Warnings) { Severity::Warning } else { Severity::Error }
    }
}
