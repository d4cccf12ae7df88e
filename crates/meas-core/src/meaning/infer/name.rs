//! Takes a channel's name apart into the words of electrical engineering.
//!
//! A name is split at all but letters and digits. A part counts only if it is wholly made of known
//! pieces, as `UL1rms` is of `U`, `L1` and `rms`. So `Var` is not `Va`, nor `Admin` a minimum.

use crate::meaning::ids::{Phase, Quantity};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Word {
    /// `U` or `V`.
    VoltageSymbol,
    /// `I`.
    CurrentSymbol,
    /// `P`, `Q` or `S`.
    PowerSymbol,
    Voltage,
    Current,
    Power,
    Temperature,
    Frequency,
    Rms,
    Peak,
    Thd,
    Harmonic,
    Unbalance,
    Pst,
    Plt,
    PowerFactor,
    CosPhi,
    Angle,
    Min,
    Avg,
    Max,
    Phase,
    Total,
    Residual,
    /// Says that there are no phases.
    DirectCurrent,
    /// At home in such a name, but says nothing more.
    Filler,
}

const WORDS: &[(Word, &[&str])] = &[
    (Word::Voltage, &["voltage", "volt", "volts", "spannung"]),
    (Word::Current, &["current", "curr", "amps", "strom"]),
    (Word::Power, &["power", "leistung"]),
    (Word::Temperature, &["temperature", "temperatur", "temp"]),
    (Word::Frequency, &["frequency", "frequenz", "freq", "f"]),
    (Word::Rms, &["trms", "rms", "eff"]),
    (Word::Peak, &["peak", "pk"]),
    (Word::Thd, &["thd"]),
    (Word::Harmonic, &["harmonics", "harmonic", "harm", "h"]),
    (Word::Unbalance, &["unbalance", "imbalance", "unbal"]),
    (Word::Pst, &["pst"]),
    (Word::Plt, &["plt"]),
    (Word::PowerFactor, &["powerfactor", "pf"]),
    (Word::CosPhi, &["cosphi", "cosφ", "dpf"]),
    (Word::Angle, &["angle", "ang", "phi", "φ", "winkel"]),
    (Word::Min, &["minimum", "min"]),
    (Word::Avg, &["average", "avg", "ave", "mean"]),
    (Word::Max, &["maximum", "max"]),
    (Word::Phase, &["phase", "ph"]),
    (Word::Total, &["total", "tot", "sum"]),
    (Word::Residual, &["residual"]),
    (Word::DirectCurrent, &["dc", "cell", "battery", "batt", "bat"]),
    (Word::Filler, &["magnitude", "mag", "flicker", "line", "mains", "grid", "system", "to"]),
    (Word::Filler, &["active", "reactive", "apparent", "energy", "value", "ac"]),
];

/// Shorter words are only taken where they stand alone.
const SHORTEST_JOINED_WORD: usize = 3;
/// No longer part is a symbol with a few words joined to it.
const LONGEST_PART: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Conductor {
    /// `a`, `b` or `c`, from 0.
    Lettered(u8),
    /// `1` to `3` or `L1` to `L3`, from 0.
    Numbered(u8),
    Neutral,
    Ground,
}

#[derive(Default)]
pub(super) struct Name {
    words: Vec<Word>,
    conductors: Vec<Conductor>,
    harmonic_order: Option<i64>,
    has_unknown_part: bool,
}

/// What a part of a name ends with, which decides how the next is read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Previous {
    Word(Word),
    Conductor,
    Number(i64),
    Unknown,
}

impl Name {
    pub(super) fn parse(name: &str) -> Self {
        let text = name.to_lowercase().replace("/min", " minute");
        let text = text.replace("power factor", "pf").replace("cos ", "cos");
        let parts = text.split(|letter: char| !letter.is_alphanumeric());
        let mut parts = parts.filter(|part| !part.is_empty()).peekable();
        let (mut name, mut previous) = (Self::default(), Previous::Word(Word::Filler));
        while let Some(part) = parts.next() {
            // `A phase` is read like `phase A`.
            if parts.peek() == Some(&"phase") && previous != Previous::Conductor {
                previous = Previous::Word(Word::Phase);
            }
            previous = name.add(part, previous).unwrap_or(Previous::Unknown);
            name.has_unknown_part |= previous == Previous::Unknown;
        }
        name
    }

    /// `None`, and nothing is added, if the part is not wholly known.
    fn add(&mut self, part: &str, previous: Previous) -> Option<Previous> {
        let number = part.trim_end_matches(char::is_alphabetic);
        match (previous, number.parse().ok(), &part[number.len()..]) {
            (Previous::Word(Word::Harmonic), Some(order), "") => {
                self.harmonic_order = Some(order);
                return Some(Previous::Word(Word::Filler));
            }
            // Minutes, as in `Va 10 min avg`.
            (Previous::Number(_), None, "min") | (_, Some(_), "min") => {
                return Some(Previous::Word(Word::Filler));
            }
            (_, Some(number), "st" | "nd" | "rd" | "th") => return Some(Previous::Number(number)),
            _ => {}
        }
        if let Some(word) = word(part) {
            if let (Word::Harmonic, Previous::Number(order)) = (word, previous) {
                self.harmonic_order = Some(order);
            }
            self.words.push(word);
            // `A to N` goes on as `A-N` does.
            return Some(if part == "to" { previous } else { Previous::Word(word) });
        }
        if let Some(conductors) =
            conductors(part).filter(|found| self.expects(part, found, previous))
        {
            self.conductors.extend(conductors);
            return Some(Previous::Conductor);
        }
        match part.parse() {
            Ok(number) => Some(Previous::Number(number)),
            Err(_) => self.add_joined(part),
        }
    }

    /// Whether a part such as `A` or `1` names conductors here, as it does not in `Channel A`.
    fn expects(&self, part: &str, found: &[Conductor], previous: Previous) -> bool {
        if let [first] = self.conductors[..] {
            return previous == Previous::Conductor
                && matches!(found, [next] if fits(first, *next));
        }
        let is_bare_number = part.starts_with(char::is_numeric);
        self.conductors.is_empty()
            && match previous {
                _ if part.starts_with('l') || part == "neutral" => true,
                Previous::Word(
                    Word::Phase | Word::VoltageSymbol | Word::CurrentSymbol | Word::PowerSymbol,
                ) => true,
                Previous::Word(_) => !is_bare_number && !self.words.is_empty(),
                _ => false,
            }
    }

    /// A symbol and conductors with words around them, as in `Va`, `THDU1`, `Vrms` or `IaH5`.
    fn add_joined(&mut self, part: &str) -> Option<Previous> {
        let mut core = Some(part).filter(|part| part.len() <= LONGEST_PART)?;
        let (mut words, mut order) = (Vec::new(), None);
        while let Some((word, rest)) = strip_word(core) {
            words.push(word);
            core = rest;
        }
        if let Some((rest, digits)) = core.rsplit_once('h')
            && let Ok(number) = digits.parse()
        {
            (core, order) = (rest, Some(number));
        }
        let (symbol, rest) = match core {
            "3u0" | "3v0" | "ures" | "vres" => (Some(Word::VoltageSymbol), None),
            "3i0" | "ires" => (Some(Word::CurrentSymbol), None),
            _ if core.starts_with("pf") => (Some(Word::PowerFactor), Some(&core[2..])),
            _ if core.starts_with(['u', 'v']) => (Some(Word::VoltageSymbol), Some(&core[1..])),
            _ if core.starts_with('i') => (Some(Word::CurrentSymbol), Some(&core[1..])),
            _ if core.starts_with(['p', 'q', 's']) => (Some(Word::PowerSymbol), Some(&core[1..])),
            // Conductors with no symbol: `RMSL1` or `PhaseA`, but not `max1`.
            _ if core.is_empty() || core.starts_with('l') => (None, Some(core)),
            _ if words.contains(&Word::Phase) => (None, Some(core)),
            _ => return None,
        };
        let found = conductors(rest.unwrap_or_default())?;
        let ends_with = match symbol.or(words.last().copied()) {
            _ if !found.is_empty() => Previous::Conductor,
            last => Previous::Word(last.unwrap_or(Word::Filler)),
        };
        words.extend(symbol.into_iter().chain(rest.is_none().then_some(Word::Residual)));
        self.words.extend(words);
        self.conductors.extend(found);
        self.harmonic_order = order.or(self.harmonic_order);
        Some(ends_with)
    }

    pub(super) fn has(&self, word: Word) -> bool {
        self.words.contains(&word)
    }

    pub(super) fn is_wholly_known(&self) -> bool {
        !self.has_unknown_part
    }

    /// Whether more than one letter speaks for a voltage or a current.
    pub(super) fn is_more_than_a_letter(&self) -> bool {
        self.has(Word::Current)
            || self.has(Word::Rms)
            || self.phase().is_some_and(|phase| !matches!(phase, Phase::Ng | Phase::Total))
    }

    /// The quantity that it names, unless it names several.
    pub(super) fn quantity(&self) -> Option<Quantity> {
        let named = |word: &Word| match word {
            Word::Voltage | Word::VoltageSymbol => Some(Quantity::Voltage),
            Word::Current | Word::CurrentSymbol => Some(Quantity::Current),
            Word::Power | Word::PowerSymbol => Some(Quantity::Power),
            _ => None,
        };
        let mut named = self.words.iter().filter_map(named);
        named.next().filter(|first| named.all(|other| other == *first))
    }

    pub(super) fn harmonic_order(&self) -> Option<i64> {
        self.harmonic_order
    }

    /// The last of `min`, `avg` and `max`.
    pub(super) fn statistic(&self) -> Option<Word> {
        self.words.iter().copied().rfind(|word| matches!(word, Word::Min | Word::Avg | Word::Max))
    }

    pub(super) fn phase(&self) -> Option<Phase> {
        use Conductor::{Ground, Lettered, Neutral, Numbered};
        Some(match self.conductors[..] {
            _ if self.has(Word::DirectCurrent) => return None,
            [] if self.has(Word::Residual) => Phase::Residual,
            // The total of `total harmonic distortion` is not that of the phases.
            [] if self.has(Word::Total) && !self.has(Word::Harmonic) && !self.has(Word::Thd) => {
                Phase::Total
            }
            [Neutral] | [Neutral, Ground] => Phase::Ng,
            [Lettered(line) | Numbered(line)]
            | [Lettered(line) | Numbered(line), Neutral | Ground] => {
                [Phase::An, Phase::Bn, Phase::Cn][usize::from(line)].clone()
            }
            [Lettered(from), Lettered(to)] | [Numbered(from), Numbered(to)] => match (from, to) {
                (0, 1) => Phase::Ab,
                (1, 2) => Phase::Bc,
                (2, 0) => Phase::Ca,
                // `Vba` has the other sign, and `Vac` is an AC voltage.
                _ => return None,
            },
            _ => return None,
        })
    }
}

fn word(part: &str) -> Option<Word> {
    WORDS.iter().find(|(_, spellings)| spellings.contains(&part)).map(|(word, _)| *word)
}

/// A word that `part` begins or ends with, and the rest.
fn strip_word(part: &str) -> Option<(Word, &str)> {
    WORDS.iter().find_map(|(word, spellings)| {
        let mut long = spellings.iter().filter(|one| one.len() >= SHORTEST_JOINED_WORD);
        let rest =
            long.find_map(|one| part.strip_prefix(one).or_else(|| part.strip_suffix(one)))?;
        Some((*word, rest))
    })
}

/// The up to two conductors that `text` consists of, as in `ab`, `12`, `l1n` or `ng`.
fn conductors(text: &str) -> Option<Vec<Conductor>> {
    let mut rest = match text {
        "neutral" => b"n",
        _ => text.as_bytes(),
    };
    let mut found = Vec::new();
    while !rest.is_empty() {
        let (next, after) = match rest {
            [letter @ b'a'..=b'c', after @ ..] => (Conductor::Lettered(letter - b'a'), after),
            [b'l', digit @ b'1'..=b'3', after @ ..] | [digit @ b'1'..=b'3', after @ ..] => {
                (Conductor::Numbered(digit - b'1'), after)
            }
            [b'n', after @ ..] => (Conductor::Neutral, after),
            // `Vce` is a transistor's.
            [b'e', ..] if matches!(found[..], [Conductor::Lettered(_)]) => return None,
            [b'g' | b'e', after @ ..] => (Conductor::Ground, after),
            _ => return None,
        };
        match found[..] {
            [] => {}
            [first] if fits(first, next) => {}
            _ => return None,
        }
        found.push(next);
        rest = after;
    }
    Some(found)
}

/// Whether a voltage can lie between the two. `Va2` is on a second winding, not between A and B.
fn fits(first: Conductor, second: Conductor) -> bool {
    use Conductor::{Ground, Lettered, Neutral, Numbered};
    match (first, second) {
        (Lettered(a), Lettered(b)) | (Numbered(a), Numbered(b)) => a != b,
        (Lettered(_) | Numbered(_), Neutral | Ground) | (Neutral, Ground) => true,
        _ => false,
    }
}
