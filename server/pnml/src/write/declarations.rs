//! The ids of everything declared, and the declarations themselves.

use std::collections::BTreeSet;

use net::{Net, Role, SortId, SortKind};
use xml::IdPool;

use super::standard::constant;
use super::subsets::{self, Partition};
use super::{Result, Writer, escape, put};

/// The standard has `<successor>` only for enumerations, so a shifted range up to this size is
/// written as one. A larger one stays a range, which is how TAPAAL and GreatSPN write them all.
const ENUMERATED_RANGE: u64 = 1000;

pub struct Names {
    pub sorts: Vec<String>,
    /// For each sort, the ids of its colors, if it lists them.
    pub constants: Vec<Vec<String>>,
    pub variables: Vec<String>,
    pub arcs: Vec<String>,
    pub partitions: Vec<Partition>,
    /// For each subset that is an element of a partition: the indices of both.
    pub subsets: Vec<Option<(usize, usize)>>,
    pub shifted: BTreeSet<SortId>,
}

impl Names {
    pub fn new(net: &Net, pool: &mut IdPool) -> Result<Names> {
        let sorts: Vec<String> = net.sorts.iter().map(|sort| pool.fresh(&sort.name)).collect();
        let variables = net.variables.iter().map(|variable| pool.fresh(&variable.name)).collect();
        let partitions = subsets::partitions(net, &sorts, pool)?;
        let mut constants: Vec<Vec<String>> = vec![Vec::new(); sorts.len()];
        let mut subsets = vec![None; net.subsets.len()];
        for (index, partition) in partitions.iter().enumerate() {
            for (ordinal, part) in partition.parts.iter().enumerate() {
                if let Some(subset) = part.subset {
                    subsets[subset.index()].get_or_insert((index, ordinal));
                }
                if let Some(sort) = partition.sort {
                    constants[sort.index()].push(part.id.clone());
                }
            }
        }
        for sort in net.sort_ids().filter(|&sort| matches!(net[sort].kind, SortKind::Enum(_))) {
            constants[sort.index()] = constant_ids(net, sort, pool);
        }
        let (arcs, shifted) = Default::default();
        Ok(Names { sorts, constants, variables, arcs, partitions, subsets, shifted })
    }

    /// Whether there were any.
    pub fn enumerate_shifted_ranges(&mut self, net: &Net, pool: &mut IdPool) -> bool {
        let mut any = false;
        for &sort in &self.shifted {
            let is_range = matches!(net[sort].kind, SortKind::Range { .. });
            if is_range && net.scalar_size(sort) <= Some(ENUMERATED_RANGE) {
                self.constants[sort.index()] = constant_ids(net, sort, pool);
                any = true;
            }
        }
        any
    }
}

fn constant_ids(net: &Net, sort: SortId, pool: &mut IdPool) -> Vec<String> {
    let id = |ordinal| {
        let name = net.color_name(sort, &[ordinal]);
        let prefix = if name.starts_with(char::is_alphabetic) { "" } else { &net[sort].name };
        pool.fresh(&format!("{prefix}{name}"))
    };
    (0..net.scalar_size(sort).unwrap_or(0)).map(id).collect()
}

impl Writer<'_> {
    pub fn sort(&mut self, sort: SortId) {
        match sort {
            SortId::BOOL => self.out += "<bool/>",
            _ => put!(self, "<usersort declaration=\"{}\"/>", self.names.sorts[sort.index()]),
        }
    }

    pub fn declarations(&mut self) -> Result<()> {
        let net = self.net;
        self.out += "    <declaration><structure><declarations>\n";
        // Some readers want a product's factors declared before it.
        let mut sorts: Vec<SortId> = net.sort_ids().collect();
        sorts.sort_by_cached_key(|&sort| net.components(sort).len());
        sorts.into_iter().for_each(|sort| self.named_sort(sort));
        for partition in std::mem::take(&mut self.names.partitions) {
            self.partition(&partition)?;
        }
        let variables = net.variables.iter().zip(self.names.variables.clone());
        for (variable, id) in variables.filter(|(variable, _)| variable.role != Role::Bound) {
            self.out += "      ";
            self.variable_declaration(&id, &variable.name, variable.sort);
            self.out += "\n";
        }
        for ((sort, forwards), ids) in std::mem::take(&mut self.shifts) {
            self.shift_operators(sort, forwards, &ids);
        }
        self.out += "    </declarations></structure></declaration>\n";
        Ok(())
    }

    fn named_sort(&mut self, sort: SortId) {
        let (net, constants) = (self.net, &self.names.constants[sort.index()]);
        if matches!(net[sort].kind, SortKind::Bool | SortKind::Partition { .. }) {
            return;
        }
        let (id, name) = (&self.names.sorts[sort.index()], escape(&net[sort].name));
        put!(self, "      <namedsort id=\"{id}\" name=\"{name}\">");
        match &net[sort].kind {
            _ if !constants.is_empty() => {
                self.out += "<cyclicenumeration>\n";
                for (id, ordinal) in constants.iter().zip(0..) {
                    let name = escape(&net.color_name(sort, &[ordinal]));
                    put!(self, "        <feconstant id=\"{id}\" name=\"{name}\"/>\n");
                }
                self.out += "      </cyclicenumeration>";
            }
            &SortKind::Range { first, last } => self.range(first, last),
            SortKind::Product(factors) => {
                self.out += "<productsort>";
                factors.iter().for_each(|&factor| self.sort(factor));
                self.out += "</productsort>";
            }
            _ => self.out += "<dot/>",
        }
        self.out += "</namedsort>\n";
    }

    pub fn range(&mut self, first: i64, last: i64) {
        put!(self, "<finiteintrange start=\"{first}\" end=\"{last}\"/>");
    }

    fn partition(&mut self, partition: &Partition) -> Result<()> {
        let (id, name) = (&partition.id, escape(&partition.name));
        put!(self, "      <partition id=\"{id}\" name=\"{name}\">");
        self.sort(partition.of);
        for part in &partition.parts {
            let (id, name) = (&part.id, escape(&part.name));
            put!(self, "\n        <partitionelement id=\"{id}\" name=\"{name}\">");
            for color in &part.colors {
                self.out += "\n          ";
                self.color(&constant(self.net, partition.of, &mut color.iter().copied()))?;
            }
            if part.colors.is_empty() {
                self.multiset(&net::Multiset::EMPTY, partition.of)?;
            }
            self.out += "\n        </partitionelement>";
        }
        self.out += "\n      </partition>\n";
        Ok(())
    }

    fn variable_declaration(&mut self, id: &str, name: &str, sort: SortId) {
        put!(self, "<variabledecl id=\"{id}\" name=\"{}\">", escape(name));
        self.sort(sort);
        self.out += "</variabledecl>";
    }

    /// The first operator shifts by one, and each other applies the one before it twice.
    fn shift_operators(&mut self, sort: SortId, forwards: bool, ids: &[String]) {
        for (index, id) in ids.iter().enumerate() {
            let parameter = self.pool.fresh(&format!("{id}_x"));
            put!(self, "      <namedoperator id=\"{id}\" name=\"{id}\"><parameter>");
            self.variable_declaration(&parameter, "x", sort);
            let operand = format!("<subterm><variable refvariable=\"{parameter}\"/></subterm>");
            let body = match index.checked_sub(1) {
                None if forwards => format!("<successor>{operand}</successor>"),
                None => format!("<predecessor>{operand}</predecessor>"),
                Some(half) => {
                    let call = format!("<useroperator declaration=\"{}\">", ids[half]);
                    format!(
                        "{call}<subterm>{call}{operand}</useroperator></subterm></useroperator>"
                    )
                }
            };
            put!(self, "</parameter><def>{body}</def></namedoperator>\n");
        }
    }
}
