//! The words that a [`Meaning`](super::Meaning) is made of. They follow IEEE 1159.3, which has the
//! fullest list; what only one format knows is an `Other` that keeps its label.

use std::{borrow::Cow, fmt};

macro_rules! labelled {
    ($(#[$doc:meta])* $name:ident { $($(#[$own:meta])* $variant:ident = $label:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$own])* $variant,)*
            /// One that is only shown and told from others. Make it with
            /// [`from_label`](Self::from_label): a later release may give it a variant.
            #[non_exhaustive]
            Other(Cow<'static, str>),
        }

        impl $name {
            /// The text that stands for it among a channel's properties.
            pub fn label(&self) -> Cow<'static, str> {
                match self {
                    $(Self::$variant => $label.into(),)*
                    Self::Other(label) => label.clone(),
                }
            }

            /// The one with this [label](Self::label).
            pub fn from_label(label: impl Into<Cow<'static, str>>) -> Self {
                let label = label.into();
                match &*label {
                    $($label => Self::$variant,)*
                    _ => Self::Other(label),
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&self.label())
            }
        }
    };
}

labelled! {
    /// What is measured.
    Quantity {
        /// Voltage.
        Voltage = "voltage",
        /// Current.
        Current = "current",
        /// Active, reactive or apparent power, or a power factor.
        Power = "power",
        /// Energy.
        Energy = "energy",
        /// Temperature.
        Temperature = "temperature",
        /// A state, such as a breaker's.
        Status = "status",
    }
}

labelled! {
    /// The conductors that a channel is measured on.
    Phase {
        /// Phase A, against neutral.
        An = "AN",
        /// Phase B, against neutral.
        Bn = "BN",
        /// Phase C, against neutral.
        Cn = "CN",
        /// Neutral, against ground.
        Ng = "NG",
        /// Between phases A and B.
        Ab = "AB",
        /// Between phases B and C.
        Bc = "BC",
        /// Between phases C and A.
        Ca = "CA",
        /// The sum of the three phases.
        Residual = "RES",
        /// The sum of the three phases and neutral.
        Net = "NET",
        /// The whole system.
        Total = "TOTAL",
    }
}

impl Phase {
    /// Whether this is one of the three phases against neutral.
    pub fn is_line_to_neutral(&self) -> bool {
        matches!(self, Self::An | Self::Bn | Self::Cn)
    }

    /// Whether this lies between two phases.
    pub fn is_line_to_line(&self) -> bool {
        matches!(self, Self::Ab | Self::Bc | Self::Ca)
    }
}

labelled! {
    /// The shape of the data.
    QuantityType {
        /// Samples of the wave itself.
        Waveform = "waveform",
        /// A trend: a figure for each interval.
        ValueLog = "valuelog",
        /// Magnitudes and angles, cycle by cycle.
        Phasor = "phasor",
        /// Values over frequency.
        Response = "response",
        /// A list of events: magnitude and duration.
        MagDur = "magdur",
        /// A log of events: time, magnitude and duration.
        MagDurTime = "magdurtime",
    }
}

labelled! {
    /// How the quantity is summed up.
    Characteristic {
        /// Not at all.
        Instantaneous = "instantaneous",
        /// Root mean square.
        Rms = "rms",
        /// The peak.
        Peak = "peak",
        /// The system's frequency.
        Frequency = "frequency",
        /// Total harmonic distortion, relative to the fundamental.
        TotalThd = "total_thd",
        /// The RMS of all harmonics.
        HarmonicRms = "hrms",
        /// A line of the spectrum.
        Spectra = "spectra",
        /// A harmonic group.
        HarmonicGroup = "spectra_hgroup",
        /// An interharmonic group.
        InterharmonicGroup = "spectra_igroup",
        /// The positive sequence.
        PositiveSequence = "spos",
        /// The negative sequence.
        NegativeSequence = "sneg",
        /// The zero sequence.
        ZeroSequence = "szero",
        /// Negative over positive sequence.
        NegativeUnbalance = "s2s1",
        /// Zero over positive sequence.
        ZeroUnbalance = "s0s1",
        /// Short-term flicker.
        FlickerPst = "flkr_pst",
        /// Long-term flicker.
        FlickerPlt = "flkr_plt",
        /// Long-term flicker, over a sliding window.
        FlickerPltSliding = "flkr_pltslide",
        /// Active power.
        ActivePower = "p",
        /// Reactive power.
        ReactivePower = "q",
        /// Apparent power.
        ApparentPower = "s",
        /// The true power factor.
        PowerFactor = "pf",
        /// The power factor of the fundamental.
        DisplacementFactor = "df",
        /// The angle of the fundamental.
        FundamentalAngle = "angle_fund",
        /// A state.
        Status = "status",
    }
}

labelled! {
    /// Which figure of the characteristic a series holds.
    ValueType {
        /// The value itself.
        Val = "val",
        /// Each interval's minimum.
        Min = "min",
        /// Each interval's average.
        Avg = "avg",
        /// Each interval's maximum.
        Max = "max",
        /// The value at each interval's end.
        Inst = "inst",
        /// Each interval's RMS.
        Rms = "rms",
        /// The phase angle.
        PhaseAngle = "phaseangle",
        /// The angle that goes with the minimum.
        PhaseAngleMin = "phaseangle_min",
        /// The angle that goes with the average.
        PhaseAngleAvg = "phaseangle_avg",
        /// The angle that goes with the maximum.
        PhaseAngleMax = "phaseangle_max",
        /// How long each event lasted.
        Duration = "duration",
        /// The frequency that each value is for.
        Frequency = "frequency",
        /// A state or a flag.
        Status = "status",
    }
}

impl ValueType {
    /// Whether the values are angles.
    pub fn is_angle(&self) -> bool {
        use ValueType::{PhaseAngle, PhaseAngleAvg, PhaseAngleMax, PhaseAngleMin};
        matches!(self, PhaseAngle | PhaseAngleMin | PhaseAngleAvg | PhaseAngleMax)
    }
}
