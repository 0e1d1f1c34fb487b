//! One statement, and where it may break when it is too long.

/// Leaves room for the indent, which the formatter adds, within 100 columns.
const WIDTH: usize = 92;

#[derive(Default)]
pub(super) struct Line {
    text: String,
    /// Each space that may become a line break, and the parentheses open there.
    breaks: Vec<(usize, usize)>,
    edges: Vec<usize>,
    depth: usize,
}

impl Line {
    pub fn write(&mut self, text: &str) {
        self.text += text;
    }

    pub fn open(&mut self) {
        self.text.push('(');
        self.depth += 1;
    }

    pub fn close(&mut self) {
        self.text.push(')');
        self.depth -= 1;
    }

    pub fn breakable_space(&mut self) {
        self.breaks.push((self.text.len(), self.depth));
        self.text.push(' ');
    }

    /// A space inside a list's braces, which breaks whenever the statement does.
    pub fn edge_space(&mut self) {
        self.edges.push(self.text.len());
        self.breakable_space();
    }

    pub fn into_text(self) -> String {
        self.text
    }

    /// Moves the text to `out`. Each line ends at the last of its outermost breaks.
    pub fn wrap_into(&mut self, out: &mut String) {
        let (mut start, mut breaks) = (0, &self.breaks[..]);
        let is_edge =
            |index: usize, breaks: &[(usize, usize)]| self.edges.contains(&breaks[index].0);
        while !breaks.is_empty()
            && (self.text.len() - start > WIDTH || start > 0 && !self.edges.is_empty())
        {
            let fitting = breaks.partition_point(|&(offset, _)| offset - start <= WIDTH).max(1);
            let outermost = (0..fitting).rev().min_by_key(|&index| breaks[index].1);
            let chosen =
                (0..fitting).find(|&index| is_edge(index, breaks)).or(outermost).unwrap_or(0);
            *out += &self.text[start..breaks[chosen].0];
            out.push('\n');
            start = breaks[chosen].0 + 1;
            breaks = &breaks[chosen + 1..];
        }
        *out += &self.text[start..];
        out.push('\n');
        self.text.clear();
        self.breaks.clear();
        self.edges.clear();
    }
}
