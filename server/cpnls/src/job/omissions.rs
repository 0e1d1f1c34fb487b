//! What to do about the things that a source says and its net leaves out.

use net::{Feature, Net};
use reports::Diagnostic;
use serde::{Deserialize, Serialize};

/// A feature whose loss changes what can happen, so that only the user may drop it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Ignorable {
    Time,
    Priorities,
}

impl Ignorable {
    fn of(feature: Feature) -> Option<Ignorable> {
        match feature {
            Feature::Time => Some(Ignorable::Time),
            Feature::Priorities => Some(Ignorable::Priorities),
            Feature::Rates | Feature::Waiting | Feature::Element | Feature::Measure => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Ignorable::Time => "time",
            Ignorable::Priorities => "priorities",
        }
    }
}

#[derive(Default)]
pub struct Omissions {
    /// Every such feature of the net, ignored or not.
    pub features: Vec<Ignorable>,
    /// These stop a command whose result should behave as the source does.
    pub blocking: Vec<Diagnostic>,
    pub harmless: Vec<Diagnostic>,
    pub ignored: Vec<Diagnostic>,
}

impl Omissions {
    pub fn new(net: &Net, ignored: &[Ignorable]) -> Omissions {
        let mut all = Omissions::default();
        for (omission, diagnostic) in net.omissions.iter().zip(reports::omission_diagnostics(net)) {
            let feature = Ignorable::of(omission.feature);
            all.features.extend(feature.filter(|it| !all.features.contains(it)));
            match feature {
                None => all.harmless.push(diagnostic),
                Some(feature) if ignored.contains(&feature) => all.ignored.push(diagnostic),
                Some(_) => all.blocking.push(diagnostic),
            }
        }
        all
    }
}
