//! The units of power systems, as people spell them.

const NO_PREFIX: &[(&str, i32)] = &[];
// No mega here and no milli below: in one case throughout, `MV` means mV and `mvar` Mvar.
const SIGNAL_PREFIXES: &[(&str, i32)] =
    &[("k", 3), ("K", 3), ("m", -3), ("µ", -6), ("μ", -6), ("u", -6)];
const POWER_PREFIXES: &[(&str, i32)] = &[("k", 3), ("K", 3), ("M", 6), ("G", 9)];

/// The standard spelling, all spellings in lower case, and the prefixes with their powers of ten.
type Row = (&'static str, &'static [&'static str], &'static [(&'static str, i32)]);

const UNITS: &[Row] = &[
    ("", &["", "-", "1"], NO_PREFIX),
    ("V", &["v", "volt", "volts", "vrms", "v rms", "vac"], SIGNAL_PREFIXES),
    ("A", &["a", "amp", "amps", "ampere", "amperes", "arms", "a rms"], SIGNAL_PREFIXES),
    ("W", &["w", "watt", "watts"], POWER_PREFIXES),
    ("var", &["var", "vars"], POWER_PREFIXES),
    ("VA", &["va"], POWER_PREFIXES),
    ("Wh", &["wh"], POWER_PREFIXES),
    ("varh", &["varh"], POWER_PREFIXES),
    ("VAh", &["vah"], POWER_PREFIXES),
    ("Hz", &["hz"], NO_PREFIX),
    ("%", &["%", "percent"], NO_PREFIX),
    ("pu", &["pu", "p.u."], NO_PREFIX),
    ("°", &["°", "deg", "degree", "degrees"], NO_PREFIX),
    ("rad", &["rad"], NO_PREFIX),
    ("°C", &["°c", "degc", "deg c"], NO_PREFIX),
];

pub(super) fn plain(unit: &str) -> Option<(i32, &'static str)> {
    let unit = unit.trim();
    UNITS.iter().find_map(|&(standard, spellings, prefixes)| {
        let mut prefixes = [("", 0)].iter().chain(prefixes);
        prefixes.find_map(|&(prefix, power)| {
            let rest = unit.strip_prefix(prefix)?;
            spellings.iter().any(|one| one.eq_ignore_ascii_case(rest)).then_some((power, standard))
        })
    })
}
