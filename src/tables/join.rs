//! Two frames of one table, side by side.

use std::cmp::Ordering;

use super::Frame;

/// Compares a row of each frame on their first `columns`.
fn compare(left: &Frame, a: usize, right: &Frame, b: usize, columns: usize) -> Ordering {
    let mut orders = (0..columns).map(|at| left.cells(at).cell(a).cmp(&right.cells(at).cell(b)));
    orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

/// The rows that one key has in two frames.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pair {
    Left(usize),
    Right(usize),
    Equal(usize, usize),
    Unequal(usize, usize),
}

/// Pairs the rows of two frames that are in key order.
pub fn join<'a>(left: &'a Frame, right: &'a Frame) -> impl Iterator<Item = Pair> + 'a {
    let (mut a, mut b, table) = (0, 0, left.table);
    std::iter::from_fn(move || {
        let order = match (a < left.len(), b < right.len()) {
            (false, false) => return None,
            (true, false) => Ordering::Less,
            (false, true) => Ordering::Greater,
            (true, true) => compare(left, a, right, b, table.key),
        };
        let pair = match order {
            Ordering::Less => Pair::Left(a),
            Ordering::Greater => Pair::Right(b),
            Ordering::Equal if compare(left, a, right, b, table.columns.len()).is_eq() => Pair::Equal(a, b),
            Ordering::Equal => Pair::Unequal(a, b),
        };
        a += usize::from(order.is_le());
        b += usize::from(order.is_ge());
        Some(pair)
    })
}
