//! Joins a main transition and a helper that agree on one token.

use net::{
    Color, Comparison, Condition, Guard, Net, PlaceId, Role, TermMut, Transition, Variable,
    VariableId,
};

use super::{Helper, without_place};
use crate::terms::{conjoin, factor_sorts, substitute, without_equalities};

/// `main` is without its arc on the place, whose token is `color`.
pub(super) fn joined(
    net: &mut Net,
    main: &Transition,
    color: &Color,
    helper: &Helper,
    place: PlaceId,
) -> Transition {
    let mut taken = main.variables();
    color.visit_variables(&mut |variable| taken.push(variable));
    let own = net[helper.id].variables();
    let mut renaming = Vec::new();
    for (index, &variable) in own.iter().enumerate() {
        if taken.iter().any(|&other| net[other].name == net[variable].name) {
            let fresh = namesake(net, variable, &[&taken, &own[index..]].concat());
            renaming.push((variable, Color::Variable(fresh)));
            taken.push(fresh);
        } else {
            taken.push(variable);
        }
    }
    let (mut other, mut token) = (without_place(net, &net[helper.id], place), helper.color.clone());
    other.rewrite(&mut substitute(&renaming));
    TermMut::Color(&mut token).rewrite(&mut substitute(&renaming));

    let has_colors = !factor_sorts(net, net[place].sort).is_empty();
    let same =
        has_colors.then(|| Condition::from(Guard::Colors(Comparison::Equal, token, color.clone())));
    let mut fused = main.clone();
    fused.guard = conjoin(fused.guard.into_iter().chain(other.guard).chain(same));
    fused.arcs.extend(other.arcs);
    without_equalities(net, &mut fused);
    fused
}

/// A variable like this one, whose name none of `taken` has.
fn namesake(net: &mut Net, like: VariableId, taken: &[VariableId]) -> VariableId {
    let mut number = 1;
    loop {
        number += 1;
        let name = format!("{}_{number}", net[like].name);
        let wanted = Variable { name, role: Role::Declared, ..net[like].clone() };
        match net.variable_ids().find(|&id| net[id].name == wanted.name) {
            None => return net.add_variable(wanted),
            Some(id) if net[id] == wanted && !taken.contains(&id) => return id,
            Some(_) => {}
        }
    }
}
