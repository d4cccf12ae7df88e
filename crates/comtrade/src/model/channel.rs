//! What the configuration says of each channel.

use meas_core::Text;

/// The side of a transducer that a channel's values are those of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The power system's.
    Primary,
    /// The instrument's.
    Secondary,
}

/// The description of an analog channel. A value is `factor * sample + offset`.
#[derive(Clone, Debug, PartialEq)]
pub struct Analog {
    pub(crate) name: Text,
    pub(crate) phase: Text,
    pub(crate) circuit: Text,
    pub(crate) unit: Text,
    pub(crate) factor: f64,
    pub(crate) offset: f64,
    pub(crate) skew: f64,
    pub(crate) min: Option<f64>,
    pub(crate) max: Option<f64>,
    /// `None` where the line ends after `max`, as in 1991.
    pub(crate) transducer: Option<Transducer>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Transducer {
    pub(crate) primary: Option<f64>,
    pub(crate) secondary: Option<f64>,
    pub(crate) side: Option<Side>,
}

impl Analog {
    /// A channel of primary values, for a [`Builder`](crate::Builder), which chooses its scale.
    pub fn new(name: &str, unit: &str) -> Self {
        Self {
            name: field(name, 64),
            phase: Text::default(),
            circuit: Text::default(),
            unit: field(unit, 32),
            factor: 1.0,
            offset: 0.0,
            skew: 0.0,
            min: None,
            max: None,
            transducer: None,
        }
        .with_transducer(1.0, 1.0, Side::Primary)
    }

    /// Sets the phase, such as `A`, `N` or `AB`.
    #[must_use]
    pub fn with_phase(self, phase: &str) -> Self {
        Self { phase: field(phase, 64), ..self }
    }

    /// Names the circuit or the component that is watched.
    #[must_use]
    pub fn with_circuit(self, circuit: &str) -> Self {
        Self { circuit: field(circuit, 64), ..self }
    }

    /// Sets the [skew](Self::skew), in microseconds.
    #[must_use]
    pub fn with_skew(self, skew: f64) -> Self {
        Self { skew, ..self }
    }

    /// Sets the transducer's ratings, such as 600 to 5, and the side that the values are those of.
    #[must_use]
    pub fn with_transducer(self, primary: f64, secondary: f64, side: Side) -> Self {
        let (primary, secondary, side) = (Some(primary), Some(secondary), Some(side));
        Self { transducer: Some(Transducer { primary, secondary, side }), ..self }
    }

    /// The name.
    pub fn name(&self) -> &Text {
        &self.name
    }

    /// The phase as the file spells it; may be empty.
    pub fn phase(&self) -> &Text {
        &self.phase
    }

    /// The circuit or the component that is watched; may be empty.
    pub fn circuit(&self) -> &Text {
        &self.circuit
    }

    /// The unit; may be empty.
    pub fn unit(&self) -> &Text {
        &self.unit
    }

    /// The standard's `a`.
    pub fn factor(&self) -> f64 {
        self.factor
    }

    /// The standard's `b`.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// How many microseconds after a row's time this channel was sampled.
    pub fn skew(&self) -> f64 {
        self.skew
    }

    /// The lowest and the highest sample that the file says may occur.
    pub fn range(&self) -> Option<(f64, f64)> {
        self.min.zip(self.max)
    }

    /// The transducer's primary and secondary rating, if both are above zero.
    pub fn ratings(&self) -> Option<(f64, f64)> {
        let Transducer { primary, secondary, .. } = self.transducer?;
        primary
            .zip(secondary)
            .filter(|&(one, other)| one > 0.0 && (one / other).is_normal() && other > 0.0)
    }

    /// The side of the transducer that the values are those of.
    pub fn side(&self) -> Option<Side> {
        self.transducer?.side
    }
}

/// The description of a status channel, whose values are 0 and 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Status {
    pub(crate) name: Text,
    pub(crate) phase: Text,
    pub(crate) circuit: Text,
    pub(crate) normal_state: Option<bool>,
}

impl Status {
    /// A channel that is normally 0, for a [`Builder`](crate::Builder).
    pub fn new(name: &str) -> Self {
        let (phase, circuit) = Default::default();
        Self { name: field(name, 64), phase, circuit, normal_state: Some(false) }
    }

    /// Sets the phase, such as `A`.
    #[must_use]
    pub fn with_phase(self, phase: &str) -> Self {
        Self { phase: field(phase, 64), ..self }
    }

    /// Names the circuit or the component that is watched.
    #[must_use]
    pub fn with_circuit(self, circuit: &str) -> Self {
        Self { circuit: field(circuit, 64), ..self }
    }

    /// Sets the state while the equipment is in service.
    #[must_use]
    pub fn with_normal_state(self, state: bool) -> Self {
        Self { normal_state: Some(state), ..self }
    }

    /// The name.
    pub fn name(&self) -> &Text {
        &self.name
    }

    /// The phase as the file spells it; may be empty.
    pub fn phase(&self) -> &Text {
        &self.phase
    }

    /// The circuit or the component that is watched; may be empty.
    pub fn circuit(&self) -> &Text {
        &self.circuit
    }

    /// The state while the equipment is in service.
    pub fn normal_state(&self) -> Option<bool> {
        self.normal_state
    }
}

/// A new text for a field. COMTRADE has no quoting, so commas and line breaks cannot stay.
pub(crate) fn field(text: &str, most_characters: usize) -> Text {
    let safe = |c: char| match c {
        ',' => ';',
        c if c.is_control() || c == '\u{feff}' => ' ',
        c => c,
    };
    let text: String = text.chars().take(most_characters).map(safe).collect();
    text.trim_matches(' ').into()
}
