//! Dividing an amount so that not a cent is made or lost.

use ethnum::I256;

use super::Money;

/// Each weight takes the floor of its share; the cents left go to the largest remainders,
/// ties to the earlier weight. `None` if the weights sum to 0.
pub fn split(amount: Money, weights: &[i64]) -> Option<Vec<Money>> {
    let total: i128 = weights.iter().map(|&weight| i128::from(weight)).sum();
    if total <= 0 {
        return None;
    }
    let cents = amount.0.abs();
    let share = |&weight: &i64| match cents.checked_mul(weight.into()) {
        Some(product) => (product / total, product % total),
        None => {
            let (floor, remainder) = (I256::new(cents) * I256::from(weight)).div_rem(I256::new(total));
            (floor.as_i128(), remainder.as_i128())
        }
    };
    let (mut shares, remainders): (Vec<i128>, Vec<i128>) = weights.iter().map(share).unzip();
    let mut order: Vec<usize> = (0..weights.len()).collect();
    order.sort_by_key(|&at| -remainders[at]);
    let left = cents - shares.iter().sum::<i128>();
    for &at in order.iter().take(left as usize) {
        shares[at] += 1;
    }
    Some(shares.into_iter().map(|share| Money(share * amount.0.signum())).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cents(amount: i128, weights: &[i64]) -> Vec<i128> {
        split(Money(amount), weights).unwrap().iter().map(|share| share.0).collect()
    }

    #[test]
    fn odd_cents_go_to_the_largest_remainder_then_the_first() {
        assert_eq!(cents(100, &[1, 1, 1]), [34, 33, 33]);
        assert_eq!(cents(-100, &[1, 2, 0, 4]), [-14, -29, 0, -57]);
        assert_eq!(cents(10_i128.pow(30) + 1, &[i64::MAX, i64::MAX])[1], 5 * 10_i128.pow(29));
        assert_eq!(split(Money(1), &[0, 0]), None);
    }
}
