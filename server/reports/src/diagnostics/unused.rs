//! Declarations that nothing uses.

use net::{Code, Item, Net, SortKind};
use rustc_hash::FxHashSet;

use super::Diagnostic;
use crate::{Document, items};

const LINT: Code = Code::UnusedDeclaration;

pub(super) fn check(document: &Document, net: &Net, found: &mut Vec<Diagnostic>) {
    let used = used_items(net);
    for item in items::declarations(net) {
        if used.contains(&item) || items::site(net, item).name.is_empty() {
            continue;
        }
        let name = items::name(net, item);
        let message = match item {
            Item::Transition(_) => continue,
            Item::Variable(id) if net[id].role != net::Role::Declared => continue,
            Item::Place(_) => format!("No arc touches the place `{name}`."),
            _ => format!("The {} `{name}` is never used.", items::noun(item)),
        };
        found.push(Diagnostic { unnecessary: true, ..Diagnostic::about(LINT, net, item, message) });
    }
    if let Some(source) = document.source() {
        constants_and_aliases(source, found);
    }
}

/// The net holds their values but not their declarations.
fn constants_and_aliases(source: &syntax::Source, found: &mut Vec<Diagnostic>) {
    let used: FxHashSet<usize> = source.uses.iter().map(|it| it.definition).collect();
    for (index, definition) in source.definitions.iter().enumerate() {
        let noun = match definition.item {
            _ if used.contains(&index) => continue,
            None if definition.kind == syntax::DefinitionKind::Const => "constant",
            None if definition.kind == syntax::DefinitionKind::Function => "function",
            Some(Item::Sort(sort)) if source.net[sort].site != definition.site => "color set",
            _ => continue,
        };
        let message = format!("The {noun} `{}` is never used.", definition.name);
        found.push(Diagnostic {
            subject: Some(definition.name.clone()),
            owner: Some(definition.site),
            unnecessary: true,
            ..Diagnostic::lint(LINT, definition.site.name, message)
        });
    }
}

fn used_items(net: &Net) -> FxHashSet<Item> {
    let mut used: FxHashSet<Item> = net.references.iter().map(|it| it.target).collect();
    // A color set that is written in place has no reference.
    used.extend(net.places.iter().map(|place| Item::Sort(place.sort)));
    used.extend(net.variables.iter().map(|variable| Item::Sort(variable.sort)));
    for reference in &net.references {
        if let Item::Constant(sort, _) = reference.target {
            used.insert(Item::Sort(sort));
        }
    }
    for id in net.sort_ids() {
        match &net[id].kind {
            SortKind::Product(_) | SortKind::Record(_) | SortKind::List { .. } => {
                used.extend(net.factors(id).into_iter().flatten().map(Item::Sort));
            }
            // Its name is that of its subset.
            SortKind::Subset(subset) => used.extend([Item::Sort(id), Item::Subset(*subset)]),
            // A partition and its parts stand or fall together.
            SortKind::Partition { parts, .. } => {
                if parts.iter().any(|&part| used.contains(&Item::Subset(part))) {
                    used.insert(Item::Sort(id));
                }
                used.extend(parts.iter().copied().map(Item::Subset));
            }
            _ => {}
        }
    }
    used
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::diagnostics::check;

    #[test]
    fn every_kind_of_declaration() {
        check(
            &["unused-declaration"],
            "const N = 3; const M = 4; color A = 1..N; color B = 1..2; subset S of A = { 1 };
            var x, y: A; place p: A = A.all; place alone = 1; place lock;
            transition t { in p: x; inhibit lock; }",
            expect![[r#"
                hint unused-declaration «M» The constant `M` is never used.
                hint unused-declaration «B» The color set `B` is never used.
                hint unused-declaration «S» The subset `S` is never used.
                hint unused-declaration «y» The variable `y` is never used.
                hint unused-declaration «alone» No arc touches the place `alone`.
            "#]],
        );
    }

    #[test]
    fn a_mistyped_use_is_not_a_missing_one() {
        check(&["unused-declaration"], "place think; transition t { in thnik; }", expect![""]);
    }
}
