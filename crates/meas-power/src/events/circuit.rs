//! Picks an observation's line voltages, and gives their RMS values.

use std::collections::{HashMap, HashSet};

use meas_core::{
    Channel, Hint, Result, Setting, Timestamp, Warning,
    meaning::{Characteristic, Phase, Quantity, ValueType},
    warnings::some_of,
};

use super::event::{Evidence, LEAST_LIVE_VOLTS};
use crate::{
    channel::{Known, SQRT_3, for_each_value, harmonic_order, length, usual_step},
    rms,
};

/// RMS values further apart than this, in seconds, are a trend. Meters' slowest are 200 ms apart.
const LONGEST_RMS_STEP: f64 = 0.25;
/// A phase that stays under this share of the highest one is open or not connected.
const DEAD: f64 = 0.05;
/// Against the neutral, on the two ordinary phases of a high-leg delta.
const LEG_VOLTS: f64 = 120.0;

/// The RMS voltage of one phase.
pub(super) struct Curve {
    pub phase: Option<Phase>,
    /// Seconds and volts. A NaN for the volts marks a gap.
    pub points: Vec<[f64; 2]>,
    /// The length of the window that each value is the middle of, if it was computed here.
    pub cycle: Option<f64>,
}

impl Curve {
    pub(super) fn volts(&self) -> impl DoubleEndedIterator<Item = f64> {
        self.points.iter().map(|[_, volts]| *volts).filter(|volts| !volts.is_nan())
    }

    pub(super) fn highest(&self) -> f64 {
        self.volts().fold(0.0, f64::max)
    }
}

/// The phases of one bus.
pub(super) struct Circuit<'a> {
    /// The channel that says what the nominal voltage is.
    pub first: &'a Known<'a>,
    pub curves: Vec<Curve>,
    pub evidence: Evidence,
    /// The phases that are left out, since they never have a voltage.
    pub dead: Vec<Phase>,
    /// Those that are all zeros, and so were not measured.
    pub unmeasured: Vec<Phase>,
    /// The phase whose curve is divided by √3, to be judged like the other two.
    pub high_leg: Option<Phase>,
}

impl Circuit<'_> {
    /// The first phase, which tells the connection.
    pub(super) fn phase(&self) -> Option<&Phase> {
        self.first.meaning.phase()
    }

    /// A phase may have several curves, such as its minima and its maxima.
    pub(super) fn phase_count(&self) -> usize {
        let named: HashSet<_> = self.curves.iter().filter_map(|own| own.phase.as_ref()).collect();
        if named.is_empty() { self.curves.len() } else { named.len() }
    }

    /// A 240 V delta whose neutral is the middle of one winding has 120 V on two phases, and 208 V
    /// on the third. A fault between two phases can look like that, but on a supply that has
    /// another nominal voltage, or is balanced before or after.
    fn scale_high_leg(&mut self, given: Option<f64>) {
        let is_near = |volts: f64, usual: f64| (volts / usual - 1.0).abs() < 0.05;
        let high_leg = |end: &Vec<f64>| {
            let high = (0..end.len()).max_by(|a, b| end[*a].total_cmp(&end[*b]))?;
            let leg = end[high] / SQRT_3;
            let legs = end.iter().filter(|volts| is_near(**volts, leg)).count();
            (end.len() == 3 && legs == 2 && is_near(leg, LEG_VOLTS)).then_some(high)
        };
        let is_wye = |all: &Vec<f64>| balanced_level(all).is_some_and(|own| own > LEAST_LIVE_VOLTS);
        let (ends, tops) = (self.ends(), self.curves.iter().map(Curve::highest).collect());
        let nominal = given.or(self.first.stated_nominal());
        if self.phase().is_some_and(Phase::is_line_to_neutral)
            && nominal.is_none_or(|volts| [LEG_VOLTS, 2.0 * LEG_VOLTS].contains(&volts.round()))
            && !ends.iter().chain([&tops]).any(is_wye)
            && let Some(high) = ends.iter().find_map(high_leg)
        {
            let curve = &mut self.curves[high];
            curve.points.iter_mut().for_each(|[_, volts]| *volts /= SQRT_3);
            self.high_leg = curve.phase.clone();
        }
    }

    pub(super) fn highest(&self) -> f64 {
        self.curves.iter().map(Curve::highest).fold(0.0, f64::max)
    }

    /// Whether it has three waveforms that are of one size at an end.
    fn looks_three_phase(&self) -> bool {
        let is_live =
            |end: &Vec<f64>| balanced_level(end).is_some_and(|volts| volts >= LEAST_LIVE_VOLTS);
        self.evidence == Evidence::Waveform
            && self.curves.len() == 3
            && self.ends().iter().any(is_live)
    }

    /// The volts of each phase at the start, and of each at the end.
    pub(super) fn ends(&self) -> [Vec<f64>; 2] {
        let first = self.curves.iter().filter_map(|curve| curve.volts().next());
        let last = self.curves.iter().filter_map(|curve| curve.volts().next_back());
        [first.collect(), last.collect()]
    }

    fn seconds(&self) -> f64 {
        let seconds = |curve: &Curve| Some(curve.points.last()?[0] - curve.points.first()?[0]);
        self.curves.iter().filter_map(seconds).fold(0.0, f64::max)
    }
}

/// The mean of the phases, if they are within a tenth of each other.
pub(super) fn balanced_level(phases: &[f64]) -> Option<f64> {
    let highest = phases.iter().copied().reduce(f64::max)?;
    let is_balanced = phases.iter().all(|volts| *volts >= 0.9 * highest);
    is_balanced.then(|| phases.iter().sum::<f64>() / phases.len() as f64)
}

/// What [`circuits`] needs besides the channels.
pub(super) struct Reader<'a> {
    /// The time that the curves count from.
    pub origin: Option<Timestamp>,
    /// The nominal frequency.
    pub hertz: Option<f64>,
    /// The user's nominal voltage.
    pub nominal: Option<f64>,
    pub warnings: &'a mut Vec<Warning>,
}

/// The circuits of an observation: from its own RMS values, unless its waveforms show much more.
pub(super) fn circuits<'a>(
    observation: &'a [Known<'a>],
    reader: &mut Reader,
) -> Result<Vec<Circuit<'a>>> {
    let (mut recorded, mut sampled) = (Vec::new(), Vec::new());
    for known in observation.iter().filter(|known| is_voltage(known)) {
        if usual_step(known.channel)?.is_some_and(|step| step <= LONGEST_RMS_STEP) {
            if is_rms(known) { &mut recorded } else { &mut sampled }.push(known);
        }
    }
    let mut circuits = reader.read_all(recorded)?;
    let covered = circuits.iter().map(Circuit::seconds).fold(0.0, f64::max);
    if let Some(first) = sampled.first()
        && length(first.channel)? > 2.0 * covered
    {
        let computed = reader.read_all(sampled)?;
        if !computed.is_empty() {
            circuits = computed;
        }
    }
    // A recorder's spare inputs carry noise.
    if circuits.iter().any(|circuit| circuit.highest() >= LEAST_LIVE_VOLTS) {
        circuits.retain(|circuit| circuit.highest() >= LEAST_LIVE_VOLTS);
    }
    Ok(circuits)
}

fn is_voltage(known: &Known) -> bool {
    use ValueType::{Avg, Inst, Max, Min, Rms, Val};
    let meaning = &known.meaning;
    meaning.quantity() == Some(&Quantity::Voltage)
        && (known.is_of_a_line() || meaning.phase().is_none())
        && matches!(
            meaning.characteristic(),
            None | Some(Characteristic::Rms | Characteristic::Instantaneous)
        )
        && matches!(meaning.value_type(), None | Some(Val | Min | Avg | Max | Inst | Rms))
        && (known.volts_per_unit().is_some() || known.channel.unit() == "pu")
        && !known.is_log()
        && harmonic_order(known.channel).is_none()
}

fn is_rms(known: &Known) -> bool {
    known.meaning.characteristic() == Some(&Characteristic::Rms)
}

impl Reader<'_> {
    /// The phases against neutral, or else those between lines, or else a lone voltage.
    fn read_all<'a>(&mut self, mut channels: Vec<&'a Known<'a>>) -> Result<Vec<Circuit<'a>>> {
        let mut circuits = Vec::new();
        for is_wanted in [Phase::is_line_to_neutral, Phase::is_line_to_line] {
            let lines = channels.iter().filter(|own| own.meaning.phase().is_some_and(is_wanted));
            for bus in buses(lines.copied()) {
                circuits.extend(self.read(&bus)?);
            }
            if !circuits.is_empty() {
                return Ok(circuits);
            }
        }
        channels.retain(|known| known.meaning.phase().is_none());
        let mut alternating = Vec::new();
        for known in channels {
            if is_rms(known) || rms::frequency(known.channel, self.hertz)?.is_some() {
                alternating.push(known);
            }
        }
        let names = some_of(alternating.iter().map(|known| known.channel.name()));
        if alternating.len() == 3
            && let Some(circuit) = self.read(&alternating)?.filter(Circuit::looks_three_phase)
        {
            let message = format!("these voltages name no phase, and are taken as three: {names}");
            self.warnings.push(Warning::new(message));
            circuits.push(circuit);
        } else if alternating.len() > 1 {
            // One of them may be a neutral, whose rise would pass for the end of an outage.
            let message = format!("these voltages name no phase, and give no events: {names}");
            let hint = Hint::Choose(Setting::Channel, "takes one of them alone");
            self.warnings.push(Warning::new(message).with_hint(hint));
        } else if !alternating.is_empty() {
            circuits.extend(self.read(&alternating)?);
        }
        Ok(circuits)
    }

    fn read<'a>(&mut self, bus: &[&'a Known<'a>]) -> Result<Option<Circuit<'a>>> {
        let (mut is_alternating, mut measured) = (false, None);
        for known in bus {
            let stats = known.channel.values().stats()?;
            is_alternating |=
                stats.min().zip(stats.max()).is_some_and(|(min, max)| min < -0.2 * max);
            if measured.is_none() && is_alternating {
                measured = rms::frequency(known.channel, self.hertz)?;
            }
        }
        // Some writers call a waveform's characteristic RMS; a table may not say at all.
        let is_wave = is_alternating || (bus[0].meaning.is_waveform() && !is_rms(bus[0]));
        let hertz = measured.or(self.hertz).filter(|_| is_wave);
        let mut curves = Vec::new();
        for known in bus {
            let mut points = match hertz {
                Some(hertz) => rms::points(known.channel, hertz)?,
                None if is_wave => Vec::new(),
                None => recorded_points(known.channel)?,
            };
            let start = known.channel.start().zip(self.origin);
            let delay = start.map_or(0.0, |(start, origin)| start.seconds_since(origin));
            let factor = known.volts_per_unit().unwrap_or(1.0);
            points
                .iter_mut()
                .for_each(|[time, rms]| (*time, *rms) = (*time + delay, *rms * factor));
            let phase = known.meaning.phase().cloned();
            curves.push(Curve { phase, points, cycle: hertz.map(f64::recip) });
        }
        if is_alternating && curves.iter().all(|curve| curve.points.is_empty()) {
            self.warnings.push(no_rms(bus, hertz));
        }
        curves.retain(|curve| curve.volts().next().is_some());
        let least = DEAD * curves.iter().map(Curve::highest).fold(0.0, f64::max);
        let [unmeasured, dead] = [f64::MIN_POSITIVE, least].map(|least| {
            let under = curves.extract_if(.., |curve| curve.highest() < least);
            let mut phases: Vec<Phase> = under.filter_map(|curve| curve.phase).collect();
            phases.dedup();
            phases
        });
        let evidence = if is_wave { Evidence::Waveform } else { Evidence::Rms };
        let mut circuit =
            Circuit { first: bus[0], curves, evidence, dead, unmeasured, high_leg: None };
        circuit.scale_high_leg(self.nominal);
        Ok((!circuit.curves.is_empty()).then_some(circuit))
    }
}

fn no_rms(bus: &[&Known], hertz: Option<f64>) -> Warning {
    let names = some_of(bus.iter().map(|known| known.channel.name()));
    let warning = |cause| Warning::new(format!("{names} give no events: {cause}"));
    match hertz {
        Some(_) => warning("an RMS value takes a whole cycle of at least 8 samples"),
        None => warning("they have no steady power frequency")
            .with_hint(Hint::Choose(Setting::Frequency, "sets the length of a cycle")),
    }
}

/// Parts the channels into buses: a phase that comes again belongs to the next, as do the
/// magnitudes that a relay stores beside its waveforms.
fn buses<'a>(channels: impl Iterator<Item = &'a Known<'a>>) -> Vec<Vec<&'a Known<'a>>> {
    let (mut buses, mut counts) = (Vec::<Vec<&Known>>::new(), HashMap::new());
    for known in channels {
        let extreme =
            known.meaning.value_type().filter(|own| matches!(own, ValueType::Min | ValueType::Max));
        let count = counts.entry((known.meaning.phase(), extreme)).or_insert(0);
        if *count == buses.len() {
            buses.push(Vec::new());
        }
        buses[*count].push(known);
        *count += 1;
    }
    buses
}

/// A meter slows down as an event goes on, but a step that is far longer than the last is a gap.
fn recorded_points(rms: &Channel) -> Result<Vec<[f64; 2]>> {
    let mut points: Vec<[f64; 2]> = Vec::new();
    for_each_value(rms, |time, value| {
        if let [.., [before, _], [last, _]] = points[..]
            && (time < last || time - last > (100.0 * (last - before)).max(1.0))
        {
            points.push([last, f64::NAN]);
        }
        points.push([time, if value.is_finite() { value } else { f64::NAN }]);
    })?;
    Ok(points)
}
