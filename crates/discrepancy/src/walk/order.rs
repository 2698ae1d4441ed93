//! The order in which coordinates enter the window.
//!
//! It is random, so that the result does not depend on how the input is sorted. But coordinates
//! that share a short equality come in together: one of them alone could not move, and the window
//! would have to grow until its partners turned up.

use rand::Rng;
use rand::seq::SliceRandom;

use super::is_frozen;
use super::state::State;

/// An equality is short if it has at most one in this many of the coordinates.
const SHORT: usize = 32;

/// The free coordinates, breadth first through the short equalities from random roots.
pub(super) fn waiting_list(state: &State<'_>, rng: &mut dyn Rng) -> Vec<usize> {
    let State { constraints, columns, .. } = state;
    let mut listed: Vec<bool> = state.point.iter().map(|&value| is_frozen(value)).collect();
    let mut roots: Vec<usize> = (0..listed.len()).filter(|&i| !listed[i]).collect();
    roots.shuffle(rng);
    let is_short = |j| state.tight[j] && constraints.vector(j).len() * SHORT <= listed.len();
    let mut unvisited: Vec<bool> = (0..constraints.len()).map(is_short).collect();
    if !unvisited.contains(&true) {
        return roots;
    }

    let mut list = Vec::with_capacity(roots.len());
    let mut expanded = 0;
    for root in roots {
        if !std::mem::replace(&mut listed[root], true) {
            list.push(root);
        }
        while let Some(&coordinate) = list.get(expanded) {
            expanded += 1;
            let known = list.len();
            for &(j, _) in columns.of(coordinate) {
                if std::mem::take(&mut unvisited[j]) {
                    let members = constraints.vector(j).iter().map(|&(i, _)| i);
                    list.extend(members.filter(|&i| !std::mem::replace(&mut listed[i], true)));
                }
            }
            list[known..].shuffle(rng);
        }
    }
    list
}
