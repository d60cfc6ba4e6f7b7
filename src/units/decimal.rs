//! Decimal text to and from scaled integers, with no floating point between.

/// A number read from text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parsed {
    /// Millionths. Saturates, so that a range check refuses a huge number.
    pub units: i64,
    /// Whether digits past the sixth place were rounded away.
    pub rounded: bool,
}

/// Reads `-12.5`, `.5` or `1.2E+3`, rounding half away from zero at six places.
pub fn parse(text: &str) -> Option<Parsed> {
    let (sign, text) = match text.strip_prefix('-') {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    };
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, i64::from(exponent.parse::<i16>().ok()?)),
        None => (text, 0),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = || whole.bytes().chain(fraction.bytes());
    if digits().next().is_none() || !digits().all(|digit| digit.is_ascii_digit()) {
        return None;
    }
    let kept = whole.len() as i64 + exponent + 6;
    let mut parsed = Parsed { units: 0, rounded: false };
    for (place, digit) in (0..).zip(digits().map(|digit| i64::from(digit - b'0'))) {
        if place < kept {
            parsed.units = parsed.units.saturating_mul(10).saturating_add(digit);
        } else {
            parsed.units = parsed.units.saturating_add((place == kept && digit >= 5).into());
            parsed.rounded |= digit != 0;
        }
    }
    let padding = (kept - (whole.len() + fraction.len()) as i64).clamp(0, 19);
    parsed.units = sign * (0..padding).fold(parsed.units, |units, _| units.saturating_mul(10));
    Some(parsed)
}

/// `units / 10^scale` with at least `places` decimals, and more where it has them.
pub fn plain(units: i128, scale: u32, places: u32) -> String {
    let mut text = format!("{:01$}", units.unsigned_abs(), scale as usize + 1);
    let point = text.len() - scale as usize;
    let end = text.trim_end_matches('0').len().max(point + places as usize);
    text.truncate(end);
    if end > point {
        text.insert(point, '.');
    }
    if units < 0 {
        text.insert(0, '-');
    }
    text
}

/// A plain number with its thousands set off by commas.
pub fn grouped(plain: &str) -> String {
    let mut text = plain.to_owned();
    let first = usize::from(plain.starts_with('-'));
    let mut at = plain.find('.').unwrap_or(plain.len());
    while at > first + 3 {
        at -= 3;
        text.insert(at, ',');
    }
    text
}

/// `1 row`, `2,400 rows`.
pub fn count(number: impl TryInto<u64>, noun: &str) -> String {
    let number = number.try_into().unwrap_or(0);
    format!("{} {noun}{}", grouped(&number.to_string()), if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_exactly_and_rounds_at_six_places() {
        for (text, units, rounded) in [
            ("12", 12_000_000, false),
            ("-.5", -500_000, false),
            ("1.2E+3", 1_200_000_000, false),
            ("0.30000000000000004", 300_000, true),
            ("-0.0000005", -1, true),
            ("5e-8", 0, true),
            ("1.50000000", 1_500_000, false),
            ("1e999", i64::MAX, false),
        ] {
            assert_eq!(parse(text), Some(Parsed { units, rounded }), "{text}");
        }
        for text in ["", ".", "-", "1e", "e1", "1.2.3", "NaN", "inf", "--1", "1 2"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    #[test]
    fn prints_every_digit_that_it_has() {
        assert_eq!(plain(-500_000, 6, 3), "-0.500");
        assert_eq!(plain(1_234_560, 6, 3), "1.23456");
        assert_eq!(plain(20_000_000, 6, 0), "20");
        assert_eq!(plain(0, 2, 2), "0.00");
        assert_eq!(grouped("-123456.789"), "-123,456.789");
        assert_eq!(grouped("1234567"), "1,234,567");
    }
}
