//! The commands and flags. Their comments are the text of `--help`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use unfold::{Format, Naming};

use crate::job::Ignorable;

#[derive(Parser)]
#[command(version, about)]
#[command(after_help = "FILE is .cpnet or PNML, plain or gzipped; `-` is standard input.\n\
    Exit status: 0 done, 1 the input has errors or passes a limit, 2 wrong usage or I/O failure.")]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Report errors, unreachable colors, dead bindings and equivalent colors
    Check(Check),
    /// Count the places and transitions of each unfolding, without building it
    Size(Size),
    /// Write the equivalent place/transition net
    Unfold(Unfold),
    /// Convert .cpnet to colored PNML, or PNML to .cpnet
    Convert(Convert),
    /// Format .cpnet files in place
    Fmt(Fmt),
    /// Serve the Language Server Protocol on standard input and output
    Lsp {
        /// Has no effect; some editors pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Args, Default)]
#[command(next_help_heading = "Input")]
pub struct Reading {
    /// Override a constant; may repeat
    #[arg(short = 'D', value_name = "NAME=VALUE", value_parser = constant)]
    pub constants: Vec<(String, i64)>,
    /// Choose a net of a file that has several
    #[arg(long, value_name = "ID")]
    pub net: Option<String>,
    /// Leave out what a P/T net cannot say, which only adds behavior
    #[arg(long, value_name = "FEATURES", value_delimiter = ',')]
    pub ignore: Vec<Ignorable>,
}

#[derive(Args)]
pub struct Choices {
    /// Give each reachable color of this place its own P/T place; may repeat
    #[arg(long, value_name = "PLACE")]
    pub keep: Vec<String>,
    /// Take only this property or query; may repeat
    #[arg(long = "property", value_name = "ID")]
    pub properties: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum ReportFormat {
    Text,
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Deny {
    Warnings,
}

#[derive(Args)]
pub struct Check {
    /// The nets to check; `-` is standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// How to print the diagnostics
    #[arg(long, default_value = "text")]
    pub format: ReportFormat,
    /// Exit with status 1 on warnings too
    #[arg(long, value_name = "WHAT")]
    pub deny: Option<Deny>,
    /// Set a code to error, warning, information, hint or off; may repeat
    #[arg(long = "severity", value_name = "CODE=LEVEL", value_parser = assignment)]
    pub severities: Vec<(String, String)>,
    /// Report an unfolding of more places and transitions than this; 0 for never
    #[arg(long, value_name = "NODES", value_parser = nodes)]
    #[arg(default_value_t = ide::Settings::default().large_unfolding)]
    pub large_unfolding: u64,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Size {
    /// The colored net; `-` is standard input
    pub file: PathBuf,
    /// How to print the sizes
    #[arg(long, default_value = "text")]
    pub format: ReportFormat,
    /// Count the unfolding that these contest queries need; may repeat
    #[arg(long, value_name = "IN.xml")]
    pub queries: Vec<PathBuf>,
    #[command(flatten)]
    pub choices: Choices,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Unfold {
    /// The colored net; `-` is standard input
    pub file: PathBuf,
    /// Where to write the net; `-` is standard output
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    pub output: PathBuf,
    /// The output format [default: by the extension of OUT, or pnml]
    #[arg(long, value_name = "FORMAT", value_parser = output_format())]
    pub to: Option<Format>,
    /// Contest queries to rewrite for the unfolded net; may repeat
    #[arg(long, value_name = "IN.xml", requires = "queries_out")]
    pub queries: Vec<PathBuf>,
    /// Where to write them; one for each --queries
    #[arg(long, value_name = "OUT.xml", requires = "queries")]
    pub queries_out: Vec<PathBuf>,
    /// Write the net's own properties as contest queries
    #[arg(long, value_name = "OUT.xml")]
    pub properties_out: Option<PathBuf>,
    #[command(flatten)]
    pub choices: Choices,
    /// What follows the colored node's name in each id
    #[arg(long, value_name = "HOW", value_parser = naming(), default_value = "numbers")]
    pub names: Naming,
    /// Write the colors behind each place and a binding for each transition
    #[arg(long, value_name = "OUT.json")]
    pub map: Option<PathBuf>,
    /// Drop the colors instead of unfolding them
    #[arg(long, conflicts_with_all = ["map", "keep", "names", "properties_out", "Switches"])]
    pub skeleton: bool,
    /// Refuse more places and transitions than this; 0 for no limit
    #[arg(long, value_name = "NODES", value_parser = nodes)]
    #[arg(default_value_t = unfold::DEFAULT_LIMIT)]
    pub limit: u64,
    /// How many threads to use; 0 for one a core
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub threads: usize,
    /// Print no progress and no summary
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub switches: Switches,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
#[command(next_help_heading = "Reductions")]
pub struct Switches {
    /// Switch every reduction off
    #[arg(long)]
    pub naive: bool,
    /// Keep unreachable colors and dead bindings
    #[arg(long)]
    pub no_approximation: bool,
    /// Keep equivalent colors and equal bindings apart
    #[arg(long)]
    pub no_quotient: bool,
    /// Keep the arcs of colors whose token count never changes
    #[arg(long)]
    pub no_folding: bool,
}

#[derive(Args)]
pub struct Convert {
    /// The net to convert; `-` is standard input
    pub file: PathBuf,
    /// Where to write it in the other format; `-` is standard output
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    pub output: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Fmt {
    /// The files to format; `-` formats standard input to standard output
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Change nothing: list the files that are not formatted, and exit with status 1 on any
    #[arg(long)]
    pub check: bool,
}

fn output_format() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.map(Format::name)).try_map(|name| name.parse::<Format>())
}

fn naming() -> impl TypedValueParser<Value = Naming> {
    PossibleValuesParser::new(Naming::ALL.map(Naming::name)).try_map(|name| name.parse::<Naming>())
}

fn assignment(text: &str) -> Result<(String, String), String> {
    // A quoted name may hold a `=` of its own.
    let (name, value) = text.rsplit_once('=').ok_or("it has no `=`")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

fn constant(text: &str) -> Result<(String, i64), String> {
    let (name, value) = assignment(text)?;
    Ok((name, value.parse().map_err(|_| format!("`{value}` is not a 64-bit integer"))?))
}

/// Reads `2500000`, `2,500,000` as our messages print it, `2_500_000` and `25e5`.
fn nodes(text: &str) -> Result<u64, &'static str> {
    let text = text.replace([',', '_'], "");
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let scale = exponent.parse().ok().and_then(|exponent| 10_u64.checked_pow(exponent));
    let number = digits.parse::<u64>().ok().zip(scale);
    number
        .and_then(|(digits, scale)| digits.checked_mul(scale))
        .ok_or("expected a whole number below 2^64, such as 50000000 or 5e7")
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_flags_are_consistent() {
        Arguments::command().debug_assert();
    }

    #[test]
    fn node_counts_are_read_as_people_write_them() {
        for text in ["2500000", "2,500,000", "2_500_000", "25e5"] {
            assert_eq!(nodes(text), Ok(2_500_000));
        }
        for text in ["", "-1", "1.5", "1e20", "1e", "many"] {
            assert!(nodes(text).is_err(), "{text}");
        }
    }
}
