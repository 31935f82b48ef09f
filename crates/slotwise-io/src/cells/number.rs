//! Exact decimal numbers, as people write them.

use crate::error::Complaint;
use crate::text::normalised;
use std::fmt;

/// `units / 10^digits`, with no trailing zero in the fraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub units: i128,
    pub digits: u32,
}

/// The sign between the whole part and the fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Point,
    Comma,
    /// Nothing tells, but a point can be taken for a decimal point. A comma could still be either.
    LikelyPoint,
}

impl Decimal {
    pub fn new(mut units: i128, mut digits: u32) -> Self {
        while digits > 0 && units % 10 == 0 {
            (units, digits) = (units / 10, digits - 1);
        }
        Self { units, digits }
    }

    pub fn times(self, factor: Self) -> Option<Self> {
        Some(Self::new(self.units.checked_mul(factor.units)?, self.digits + factor.digits))
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        let digits = self.digits.max(other.digits);
        Some(Self::new(self.widened(digits)?.checked_add(other.widened(digits)?)?, digits))
    }

    /// To the nearest number with at most `digits` decimal places.
    pub fn rounded(self, digits: u32) -> Self {
        let Some(dropped) = self.digits.checked_sub(digits) else { return self };
        let Some(unit) = 10i128.checked_pow(dropped) else { return Self::default() };
        let is_half_or_more = (self.units % unit).abs() >= (unit + 1) / 2;
        Self::new(self.units / unit + if is_half_or_more { self.units.signum() } else { 0 }, digits)
    }

    fn widened(self, digits: u32) -> Option<i128> {
        self.units.checked_mul(10i128.checked_pow(digits.checked_sub(self.digits)?)?)
    }

    /// The number in units of `10^-digits`.
    pub fn scaled(self, digits: u32) -> Result<i64, Complaint> {
        if self.digits > digits {
            return Err(Complaint::new(format!("has more than {digits} decimal places"), "round it"));
        }
        let scaled = self.widened(digits).and_then(|units| i64::try_from(units).ok());
        scaled.ok_or_else(|| {
            Complaint::new("is too large to hold exactly in 64 bits", "use a larger unit or fewer decimal places")
        })
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let text = format!("{:0width$}", self.units.unsigned_abs(), width = self.digits as usize + 1);
        let (whole, fraction) = text.split_at(text.len() - self.digits as usize);
        write!(
            formatter,
            "{}{whole}{}{fraction}",
            if self.units < 0 { "-" } else { "" },
            if self.digits > 0 { "." } else { "" }
        )
    }
}

fn without_currency(text: &str) -> &str {
    const CODES: [&str; 12] = ["EUR", "USD", "GBP", "CHF", "CAD", "AUD", "SEK", "NOK", "DKK", "PLN", "kr", "zł"];
    let bare = CODES.iter().find_map(|code| text.strip_prefix(code).or(text.strip_suffix(code))).unwrap_or(text);
    bare.trim_matches(['$', '€', '£', '¥', '₹', ' '])
}

/// Reads a number in which `mark` is the decimal sign and the other sign may only group thousands.
fn read(text: &str, mark: Mark) -> Option<Decimal> {
    let (decimal, grouping) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let text = without_currency(text);
    let (sign, text) =
        text.strip_prefix(['-', '−']).map_or((1, text.strip_prefix('+').unwrap_or(text)), |rest| (-1, rest));
    let (text, exponent) =
        text.split_once(['e', 'E']).map_or(Some((text, 0)), |(text, power)| Some((text, power.parse::<i8>().ok()?)))?;
    let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    let groups: Vec<&str> = whole.split([grouping, ' ', '\'', '’']).collect();
    let is_grouped_well = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    let digits = groups.concat() + fraction;
    if (groups.len() > 1 && !is_grouped_well)
        || fraction.len() > 40
        || !digits.bytes().all(|byte| byte.is_ascii_digit())
    {
        return None;
    }
    let number = Decimal::new(sign * digits.parse::<i128>().ok()?, fraction.len() as u32);
    let power = u32::from(exponent.unsigned_abs());
    (power <= 38)
        .then(|| number.times(if exponent < 0 { Decimal::new(1, power) } else { Decimal::new(10i128.pow(power), 0) }))?
}

/// `12.5` or `84.03`, as most cells of a large file are: with one or two places, the point cannot group thousands.
#[inline]
pub(crate) fn plain_fraction(text: &str) -> Option<Decimal> {
    let (whole, fraction) = text.split_once('.').filter(|(_, fraction)| (1..=2).contains(&fraction.len()))?;
    let (whole, hundredths) = (whole.parse::<u64>().ok()?, fraction.parse::<u8>().ok()?);
    let digits = fraction.len() as u32;
    let units = i128::from(whole) * 10i128.pow(digits) + i128::from(hundredths);
    (!fraction.starts_with('+')).then(|| Decimal::new(units, digits))
}

/// The number with a decimal point, and with a decimal comma.
fn readings(text: &str) -> [Option<Decimal>; 2] {
    let plain = normalised(text);
    [read(&plain, Mark::Point), read(&plain, Mark::Comma)]
}

/// The text of a number that its file stores as a number. A fourth decimal keeps `1.125` from ever reading as 1125.
pub(crate) fn unmistakable(text: String) -> String {
    if text.contains('.') && matches!(readings(&text), [Some(_), Some(_)]) { text + "0" } else { text }
}

/// The number that a formula meant, if its result is a hair off. A difference of two times is: 80 minutes come out as
/// 79.9999999988358.
pub(crate) fn without_noise(text: &str) -> Option<String> {
    const FEWEST_DIGITS_OF_NOISE: usize = 12;
    const GREATEST_NOISE: f64 = 2e-6;
    let has_many_digits = text.trim_start_matches(['-', '0', '.']).len() > FEWEST_DIGITS_OF_NOISE && text.contains('.');
    let number: f64 = has_many_digits.then(|| text.parse().ok())??;
    let thousandths = (number * 1000.0).round() / 1000.0;
    ((number - thousandths).abs() < GREATEST_NOISE * number.abs().min(1.0)).then(|| thousandths.to_string())
}

/// Whether the text is one number with a decimal point and another with a decimal comma.
pub(crate) fn reads_both_ways(text: &str) -> bool {
    text.contains(['.', ',']) && matches!(readings(text), [Some(point), Some(comma)] if point != comma)
}

/// Which decimal sign this text shows its file to use, if it does.
pub(crate) fn evidence(text: &str) -> Option<Mark> {
    match text.bytes().any(|byte| byte == b'.' || byte == b',').then(|| readings(text))? {
        [Some(_), None] => Some(Mark::Point),
        [None, Some(_)] => Some(Mark::Comma),
        _ => None,
    }
}

/// `mark` is needed only for text such as `1,234`, which can be read both ways.
#[inline]
pub(crate) fn parse(text: &str, mark: Option<Mark>) -> Result<Decimal, Complaint> {
    if let Ok(whole) = text.parse::<i64>() {
        return Ok(Decimal { units: whole.into(), digits: 0 });
    }
    if let Some(plain) = plain_fraction(text) {
        return Ok(plain);
    }
    match (readings(text), mark) {
        ([Some(point), Some(comma)], None | Some(Mark::LikelyPoint))
            // Money seldom has three decimal places, so there a point cannot be presumed.
            if point != comma && (mark.is_none() || text.contains(',') || without_currency(text) != text) =>
        {
            Err(Complaint::new(
                format!("may be {point} or {comma}"),
                "give --decimal-mark point or --decimal-mark comma",
            ))
        }
        ([_, Some(number)], Some(Mark::Comma)) | ([Some(number), _] | [_, Some(number)], _) => Ok(number),
        _ => Err(Complaint::new("is not a number", "write digits, such as 12 or 2.5")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_spelling() {
        let cases =
            [("1.25", "1.25"), ("1,25", "1.25"), ("0,125", "0.125"), ("1.234,5", "1234.5"), ("1,234,567", "1234567")];
        let more = [
            ("1\u{a0}234", "1234"),
            ("−.5", "-0.5"),
            ("1.5e3", "1500"),
            ("25E-3", "0.025"),
            ("€ 12.50", "12.5"),
            ("１２", "12"),
        ];
        for (text, expected) in cases.into_iter().chain(more) {
            assert_eq!(parse(text, None).unwrap().to_string(), expected);
        }
        for text in ["", "-", "1,234", "1.234", "1 2", "1.2.3", "NaN", "12abc", "1e99"] {
            assert!(parse(text, None).is_err(), "{text}");
        }
        assert_eq!(
            [Mark::Point, Mark::Comma].map(|mark| parse("1,234", Some(mark)).unwrap().to_string()),
            ["1234", "1.234"]
        );
    }
}
