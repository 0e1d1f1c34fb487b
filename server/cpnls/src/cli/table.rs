//! Aligned columns for a terminal.

use annotate_snippets::normalize_untrusted_str;
use unicode_width::UnicodeWidthStr;

/// A user's text on one line, with nothing that a terminal would obey.
pub fn plain(text: &str) -> String {
    normalize_untrusted_str(text).replace('\n', " ")
}

/// Tables that share their columns: a name on the left, and numbers on the right.
pub fn aligned<const N: usize>(tables: &[([&str; N], Vec<[String; N]>)]) -> String {
    /// A longer name pushes only its own row aside.
    const WIDEST: usize = 48;
    let mut widths = [0; N];
    for (heading, rows) in tables {
        for (column, width) in widths.iter_mut().enumerate() {
            let cells = rows.iter().map(|row| row[column].width().min(WIDEST));
            *width = cells.fold(heading[column].len().max(*width), usize::max);
        }
    }
    let line = |cells: [&str; N]| {
        let mut line =
            cells[0].to_owned() + &" ".repeat(widths[0].saturating_sub(cells[0].width()));
        line.extend((1..N).map(|column| format!("  {:>1$}", cells[column], widths[column])));
        line + "\n"
    };
    let rule = widths.map(|width| "-".repeat(width));
    let table = |(heading, rows): &([&str; N], Vec<[String; N]>)| {
        let body = [&rule].into_iter().chain(rows);
        line(*heading)
            + &body.map(|row| line(row.each_ref().map(String::as_str))).collect::<String>()
    };
    let filled = tables.iter().filter(|(_, rows)| !rows.is_empty());
    filled.map(table).collect::<Vec<String>>().join("\n")
}
