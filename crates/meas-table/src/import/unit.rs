//! Tells units from other words.

use meas_core::{Axis, Series};

const SYMBOLS: &str = "s m g A V W \u{3a9} \u{2126} Ohm ohm Hz N Nm Pa bar J Wh Ah VA var VAr l L K S F H \
    min h sec rpm rad deg degC degF psi dB dBm dBV ppm mph ft lb lx mol 1 -";
/// In lower case and in the singular.
const WORDS: &str = "volt amp ampere watt second minute hour meter metre degree percent hertz lux";
const PREFIXES: [char; 9] = ['n', 'µ', 'μ', 'u', 'm', 'c', 'h', 'k', 'M'];

/// Whether a text is more likely a unit than a name.
pub(super) fn is_unit(text: &str) -> bool {
    let is_symbol = |text: &str| SYMBOLS.split(' ').any(|symbol| symbol == text);
    let is_factor = |part: &str| {
        let part = part.split_once('^').map_or(part, |(base, _)| base);
        let part = part.trim().trim_end_matches(['²', '³']);
        let singular = part.strip_suffix('s').unwrap_or(part);
        is_symbol(part)
            || part.strip_prefix(PREFIXES).or(part.strip_prefix('G')).is_some_and(is_symbol)
            || WORDS.split(' ').any(|word| word.eq_ignore_ascii_case(singular))
    };
    (text.starts_with(['°', '%', '‰']) && text.split(' ').count() <= 2)
        || text.split(['/', '*', '·']).all(is_factor)
        || text.ends_with("/min")
}

/// The length of a unit of time; `None` for any other unit.
pub(super) fn seconds_per(unit: &str) -> Option<f64> {
    Axis::new(unit.to_owned(), Series::missing(0)).seconds_per_unit()
}

/// What an instrument's `ms`, `uS` or `GSa/s` is of one of these `bases`, which may have any case.
pub(super) fn multiple_of(unit: &str, bases: &[&str]) -> Option<f64> {
    let is_base = |text: &str| bases.iter().any(|base| base.eq_ignore_ascii_case(text));
    if is_base(unit) {
        return Some(1.0);
    }
    let mut letters = unit.chars();
    let factor = match letters.next()? {
        'p' => 1e-12,
        'n' => 1e-9,
        'u' | 'µ' | 'μ' => 1e-6,
        'm' => 1e-3,
        'k' | 'K' => 1e3,
        'M' => 1e6,
        'G' => 1e9,
        _ => return None,
    };
    is_base(letters.as_str()).then_some(factor)
}
