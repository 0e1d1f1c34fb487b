//! Constants that take each value of a range, with one run for each.

use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use reports::behavior::Named;
use serde::{Deserialize, Serialize};

const MOST_RUNS: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "serde_json::Value")]
pub enum Values {
    One(i64),
    /// Both ends included.
    Range(i64, i64),
}

impl FromStr for Values {
    type Err = String;

    fn from_str(text: &str) -> Result<Values, String> {
        let integer = |text: &str| {
            text.trim().parse().map_err(|_| format!("`{}` is not a 64-bit integer", text.trim()))
        };
        let Some((first, last)) = text.split_once("..") else {
            return integer(text).map(Values::One);
        };
        match (integer(first)?, integer(last)?) {
            (first, last) if first <= last => Ok(Values::Range(first, last)),
            _ => Err(format!("the range `{text}` is empty")),
        }
    }
}

impl TryFrom<serde_json::Value> for Values {
    type Error = String;

    fn try_from(value: serde_json::Value) -> Result<Values, String> {
        value.as_str().map_or_else(|| value.to_string().parse(), str::parse)
    }
}

/// The values of one run.
#[derive(Clone, Default, Serialize)]
pub struct Constants(pub Named<i64>);

impl Display for Constants {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let values: Vec<_> =
            self.0.0.iter().map(|(name, value)| format!("{name}={value}")).collect();
        formatter.write_str(&values.join(" "))
    }
}

#[derive(Serialize)]
pub struct Run<T> {
    pub constants: Constants,
    #[serde(flatten)]
    pub result: T,
}

#[derive(Serialize)]
pub struct Runs<T> {
    pub runs: Vec<Run<T>>,
    /// Why further values were not tried, unless a failure says so.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stopped: Option<&'static str>,
}

pub fn has_range(given: &[(String, Values)]) -> bool {
    given.iter().any(|(_, values)| matches!(values, Values::Range(..)))
}

/// Each combination, with the last constant running fastest. Of a name that repeats, the last counts.
pub fn combinations(given: &[(String, Values)]) -> Result<Vec<Constants>, String> {
    let mut runs = vec![Constants::default()];
    for (index, (name, values)) in given.iter().enumerate() {
        if given[index + 1..].iter().any(|(later, _)| later == name) {
            continue;
        }
        let (Values::One(first @ last) | Values::Range(first, last)) = *values;
        let with = |run: &Constants, value| {
            let mut run = run.clone();
            run.0.0.push((name.clone(), value));
            run
        };
        let longer = runs.iter().flat_map(|run| (first..=last).map(move |value| with(run, value)));
        runs = longer.take(MOST_RUNS + 1).collect();
        if runs.len() > MOST_RUNS {
            return Err(format!("the ranges make more than {} runs", net::grouped(MOST_RUNS)));
        }
    }
    Ok(runs)
}
