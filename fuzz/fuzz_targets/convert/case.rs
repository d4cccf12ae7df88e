//! Makes recordings and settings of the fuzzer's bytes.

use meas_convert::{Bound, Input, Layout, Method, OutputFormat, Selection, TableOptions};
use meas_core::{
    Axis, Channel, ChannelKind, Event, Limit, Limits, Recording, Scale, SecondPart, Series,
    Timestamp, decimal,
};

const FORMATS: [OutputFormat; 7] = [
    OutputFormat::Famos,
    OutputFormat::Imc3,
    OutputFormat::Pqdif,
    OutputFormat::Comtrade,
    OutputFormat::Csv,
    OutputFormat::Wav,
    OutputFormat::Json,
];
const STEPS: [f64; 8] = [1.0, 0.5, 0.1, 0.003, 1.0 / 3.0, 2.0, 7.0, 600.0];

pub(crate) fn limits() -> Limits {
    Limits::default().with(Limit::SeriesLength, 400)
}

pub(crate) struct Case {
    pub(crate) inputs: Vec<Input>,
    /// Whether a number may be any double. Little is then known of the result, but there must be one.
    pub(crate) is_wild: bool,
    /// What the inputs are first stored as, and opened from.
    pub(crate) input_format: Option<OutputFormat>,
    pub(crate) output_format: OutputFormat,
    pub(crate) table: TableOptions,
    pub(crate) step: Option<f64>,
    pub(crate) method: Option<Method>,
    joins: bool,
    max_gap: Option<f64>,
    range: [Option<Bound>; 2],
}

impl Case {
    pub(crate) fn from_bytes(bytes: &[u8]) -> Self {
        let mut dice = Dice { bytes, is_wild: false };
        dice.is_wild = dice.one_in(4);
        let table = TableOptions::default().with_clock(dice.one_in(4));
        Self {
            is_wild: dice.is_wild,
            input_format: dice.one_in(4).then(|| dice.pick(&FORMATS[..5])),
            output_format: dice.pick(&FORMATS),
            table: table.with_layout(dice.pick(&[Layout::Wide, Layout::Long])),
            joins: !dice.one_in(4),
            step: dice.one_in(2).then(|| dice.step()),
            method: (!dice.one_in(8)).then(|| dice.pick(Method::ALL)),
            max_gap: dice.one_in(4).then(|| dice.step()),
            range: [(); 2].map(|()| dice.one_in(4).then(|| dice.bound()).flatten()),
            inputs: (0..=dice.below(3)).map(|number| dice.input(number)).collect(),
        }
    }

    pub(crate) fn joining(&self) -> Selection {
        Selection::default().with_limits(limits()).with_concat(self.joins)
    }

    pub(crate) fn resampling(&self) -> Selection {
        let Some(step) = self.step else { return self.joining() };
        let mut selection = self.joining().with_step(step);
        if let Some(method) = self.method {
            selection = selection.with_method(method);
        }
        if let Some(max_gap) = self.max_gap {
            selection = selection.with_max_gap(max_gap);
        }
        selection
    }

    pub(crate) fn cutting(&self) -> Selection {
        let mut selection = self.resampling();
        if let Some(from) = self.range[0] {
            selection = selection.with_from(from);
        }
        if let Some(until) = self.range[1] {
            selection = selection.with_until(until);
        }
        selection
    }
}

/// Gives a byte for each choice, and zeros when none is left.
struct Dice<'a> {
    bytes: &'a [u8],
    is_wild: bool,
}

impl Dice<'_> {
    fn byte(&mut self) -> u8 {
        self.bytes.split_off_first().copied().unwrap_or(0)
    }

    fn below(&mut self, count: usize) -> usize {
        usize::from(self.byte()) % count
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn number(&mut self, usual: impl FnOnce(&mut Self) -> f64) -> f64 {
        const EXTREMES: [f64; 6] = [f64::NAN, f64::INFINITY, f64::MAX, f64::MIN, 5e-324, 0.0];
        match if self.is_wild { self.below(8) } else { 0 } {
            7 => f64::from_be_bytes([(); 8].map(|()| self.byte())),
            6 => self.pick(&EXTREMES),
            _ => usual(self),
        }
    }

    fn step(&mut self) -> f64 {
        self.number(|dice| dice.pick(&STEPS))
    }

    fn multiple(&mut self, step: f64) -> f64 {
        self.number(|dice| decimal::product(dice.byte().cast_signed().into(), step))
    }

    fn time(&mut self) -> Option<Timestamp> {
        let zone = self.pick(&["", "", "", "", "", "", "Z", "+00:01"]);
        let base: Timestamp = format!("2026-03-02T09:15:00{zone}").parse().unwrap();
        let step = self.pick(&STEPS);
        base.add_seconds(self.multiple(step))
    }

    fn bound(&mut self) -> Option<Bound> {
        if self.one_in(2) {
            return self.time().map(Bound::Clock);
        }
        let step = self.step();
        Some(self.multiple(step)).filter(|x| !x.is_nan()).map(Bound::X)
    }

    fn input(&mut self, number: usize) -> Input {
        let channels = (0..=self.below(2)).map(|id| self.channel(id)).collect();
        Input::from_recording(format!("input {number}"), "made", Recording::new(channels))
    }

    fn channel(&mut self, id: usize) -> Channel {
        let (name, unit) = self.pick(&[("Va", "V"), ("Ia", "A"), ("gear", ""), ("angle", "°")]);
        let len = self.below(40);
        let start = if self.one_in(8) { None } else { self.time() };
        let x = Axis::new(self.pick(&["s", "s", "ms", "Hz"]), self.x(len));
        let channel = Channel::new(id.to_string(), name, self.values(len));
        let channel = channel.with_unit(unit).with_x(x).with_start(start);
        match self.below(8) {
            7 => channel.with_second_part(SecondPart::imaginary(unit, self.values(len))),
            6 if len > 1 => {
                let (middle, len) = (1 + self.below(len - 1) as u64, len as u64);
                let events =
                    vec![Event::new(0..middle, start), Event::new(middle..len, self.time())];
                channel.with_events(events)
            }
            5 => {
                let states: Vec<u8> = (0..len).map(|_| self.byte() & 1).collect();
                let x = channel.x().clone();
                channel.with_data(x, states.into()).with_kind(ChannelKind::Digital)
            }
            _ => channel,
        }
    }

    /// Even; or with pauses, and steps that stand still or go back.
    fn x(&mut self, len: usize) -> Series {
        let step = self.step();
        let mut x = self.multiple(step);
        if !self.one_in(2) {
            return Series::uniform(x, step, len as u64);
        }
        let advance = |_| {
            let steps = self.number(|dice| dice.pick(&[1.0, 1.0, 1.0, 1.0, 2.0, 9.0, 0.0, -3.0]));
            x = decimal::sum(x, decimal::product(steps, step));
            x
        };
        (0..len).map(advance).collect::<Vec<f64>>().into()
    }

    fn values(&mut self, len: usize) -> Series {
        let kind = self.below(4);
        if kind == 0 {
            return (0..len).map(|_| self.multiple(0.1)).collect::<Vec<f64>>().into();
        }
        let stored = Series::from((0..len).map(|_| self.byte().into()).collect::<Vec<i16>>());
        match kind {
            1 => stored,
            2 => stored.with_missing_marker(255.0),
            _ => stored.with_scale(Scale::linear(self.step(), 3.0)),
        }
    }
}
