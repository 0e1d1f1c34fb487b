//! Finds the declarations of a net, which may use each other in any order.

use net::{Site, Variable};
use rustc_hash::FxHashSet;

use super::reader::Reader;
use crate::tags::{Node, Tag};

impl<'t> Reader<'t> {
    pub fn read_declarations(&mut self, labels: &[Node<'t>]) {
        let mut declarations = Vec::new();
        for &label in labels {
            if let Ok(Some(structure)) = self.structure(label) {
                declarations.extend(structure.descendants(|node| node.tag() == Tag::Declarations));
            }
        }
        let of_kind = |tag| declarations.iter().copied().filter(move |node| node.tag() == tag);
        for &node in &declarations {
            match node.tag() {
                Tag::NamedSort => self.announce_sort(node),
                Tag::Partition => {
                    self.announce_sort(node);
                    self.announce_parts(node);
                }
                Tag::NamedOperator => self.announce_operator(node),
                Tag::Declarations | Tag::VariableDeclaration => {}
                _ => {
                    self.unexpected(node, "among declarations");
                    self.announce_unreadable(node);
                }
            }
        }
        of_kind(Tag::NamedSort).for_each(|node| _ = self.declared_sort(node, node.name_span()));
        of_kind(Tag::VariableDeclaration).for_each(|node| self.declare_variable(node));
        of_kind(Tag::NamedOperator).for_each(|node| self.check_operator(node));
        of_kind(Tag::Partition).for_each(|node| _ = self.parts(node));
    }

    fn declare_variable(&mut self, node: Node<'t>) {
        let Ok(id) = self.required(node, "id") else { return };
        if let Some(&(_, first)) = self.variables.get(id.value) {
            self.duplicate(id, first);
            return;
        }
        // TAPAAL repeats the declaration of a dot sort before its use.
        let mut children = node.children().skip_while(|child| child.tag() == Tag::NamedSort);
        let sort = match (children.next(), children.next()) {
            (Some(sort), None) => self.sort(sort),
            _ => self.sort_inside(node),
        };
        let variable = sort.map(|sort| {
            let (name, site) = name_and_site(node);
            self.net.add_variable(Variable { name, sort, site, role: net::Role::Declared })
        });
        self.variables.insert(id.value, (variable, id.span));
    }

    /// Ids are unique and names need not be, but a person has only the names to go by.
    pub fn separate_names(&mut self) {
        let net = &mut self.net;
        separate(net.sorts.iter_mut().map(|sort| &mut sort.name));
        separate(net.subsets.iter_mut().map(|subset| &mut subset.name));
        separate(net.variables.iter_mut().map(|variable| &mut variable.name));
    }
}

/// A declaration's `name`, or else its id.
pub fn name_and_site(node: Node<'_>) -> (String, Site) {
    let name = node.attribute("name").filter(|name| !name.value.is_empty());
    let name = name.or_else(|| node.attribute("id")).map_or("", |name| name.value);
    (name.to_owned(), node.site())
}

fn separate<'n>(names: impl Iterator<Item = &'n mut String>) {
    let mut taken: FxHashSet<&str> = FxHashSet::default();
    let mut repeats = Vec::new();
    for name in names {
        if taken.contains(name.as_str()) {
            repeats.push(name);
        } else {
            taken.insert(name);
        }
    }
    let mut number = 1;
    for name in repeats {
        *name = loop {
            number += 1;
            let numbered = format!("{name}_{number}");
            if !taken.contains(numbered.as_str()) {
                break numbered;
            }
        };
    }
}
