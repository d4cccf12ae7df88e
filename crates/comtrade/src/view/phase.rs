//! Phases as configurations spell them. The standard leaves the two characters free.

use meas_core::meaning::Phase;

/// The letters that a record has for its three phases.
#[derive(Clone, Copy)]
pub(super) struct Letters([u8; 3]);

impl Letters {
    /// Other letters than A, B and C count only if all three occur: beside R and Y, B is the third
    /// phase, and a lone R is as likely to mean residual.
    pub(super) fn of<'a>(labels: impl Iterator<Item = &'a [u8]>) -> Self {
        let used: Vec<u8> = labels
            .filter_map(|label| <[u8; 1]>::try_from(label).ok())
            .map(|[letter]| letter.to_ascii_uppercase())
            .collect();
        let mut sets = [*b"ABC", *b"RYB", *b"RST", *b"UVW"].into_iter();
        Self(sets.find(|set| set.iter().all(|letter| used.contains(letter))).unwrap_or(*b"ABC"))
    }

    /// Bare digits are no phases: recorders put the number of an input there.
    pub(super) fn phase(self, label: &[u8]) -> Option<Phase> {
        let mut label = label.to_ascii_uppercase();
        label.retain(|byte| !b" -_".contains(byte));
        let position = |letter: &u8| self.0.iter().position(|own| own == letter);
        let digit = |digit: &u8| b"123".iter().position(|own| own == digit);
        let (one, other) = match &label[..] {
            b"N" | b"G" | b"E" | b"NG" | b"NE" => return Some(Phase::Ng),
            [b'L', one] | [b'L', one, b'N' | b'G' | b'E'] => (digit(one)?, None),
            [b'L', one, other] | [b'L', one, b'L', other] => (digit(one)?, Some(digit(other)?)),
            [one] | [one, b'N' | b'G' | b'E'] => (position(one)?, None),
            [one, other] => (position(one)?, Some(position(other)?)),
            _ => return None,
        };
        match other {
            None => Some([Phase::An, Phase::Bn, Phase::Cn][one].clone()),
            // The reverse, such as BA, has the other sign.
            Some(other) => {
                (other == (one + 1) % 3).then(|| [Phase::Ab, Phase::Bc, Phase::Ca][one].clone())
            }
        }
    }
}

/// The usual spelling, if the phase has one.
pub(super) fn label(phase: &Phase) -> Option<&'static str> {
    Some(match phase {
        Phase::An => "A",
        Phase::Bn => "B",
        Phase::Cn => "C",
        Phase::Ng => "N",
        Phase::Ab => "AB",
        Phase::Bc => "BC",
        Phase::Ca => "CA",
        _ => return None,
    })
}
