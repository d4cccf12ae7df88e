//! The events of one observation, from the best evidence that it has.

use std::borrow::Cow;

use meas_core::{
    Channel, Group, Hint, Meaning, Result, Setting, Warning,
    figures::rounded,
    meaning::{Category, Disturbance, Quantity},
};

use super::{
    circuit::{Circuit, Reader, circuits},
    event::{Event, Kind, Observation, is_much_longer},
    excursion, reference, stated,
};
use crate::{
    channel::{Instrument, Known, to_decimals},
    options::Options,
};

/// Finds the excursions in one recording.
pub(crate) struct Finder<'a> {
    /// The recording's position and name.
    pub source: (usize, &'a str),
    pub options: &'a Options,
    pub warnings: Vec<Warning>,
    /// Whether there was anything that could have shown an event.
    pub has_evidence: bool,
}

impl Finder<'_> {
    /// Each excursion in these channels, which are those of one group.
    pub(crate) fn in_observation(&mut self, channels: &[Known]) -> Result<Vec<Event>> {
        let voltages = || channels.iter().filter(|known| is_voltage(known));
        let Some(first) = voltages().next().map(|known| known.channel) else {
            return Ok(Vec::new());
        };
        let group: Option<&Group> = first.group().map(AsRef::as_ref);
        let (input, file) = self.source;
        let observation = Observation {
            input,
            file: file.to_owned(),
            group: group.map(|own| own.id().to_owned()),
        };
        let blank = |origin| Event::blank(observation.clone(), Instrument::of(first), origin);

        let mut events =
            stated::from_logs(channels, &blank(first.start()), self.options, &mut self.warnings)?;
        self.has_evidence |= voltages().any(Known::is_log);
        let Some(repeated) =
            voltages().map(|known| known.channel).find(|own| !own.events().is_empty())
        else {
            let group = group.filter(|_| events.is_empty());
            events.extend(self.in_capture(channels, group, blank(first.start()))?);
            return Ok(events);
        };
        // A channel that is recorded again at each trigger holds a capture for each.
        for (index, trigger) in repeated.events().iter().enumerate() {
            let part = |known: &Known| {
                let own = known.channel.events().get(index)?;
                let start = own.start().or(known.channel.start());
                let part =
                    known.channel.slice(own.range()).with_events(Vec::new()).with_start(start);
                Some((part, known.meaning.clone().into_owned()))
            };
            let parts: Vec<(Channel, Meaning)> = voltages().filter_map(part).collect();
            let parts: Vec<Known> = parts
                .iter()
                .map(|(channel, own)| Known { channel, meaning: Cow::Borrowed(own) })
                .collect();
            events.extend(self.in_capture(
                &parts,
                None,
                blank(trigger.start().or(repeated.start())),
            )?);
        }
        Ok(events)
    }

    /// `group` is the one whose trigger and figures are those of this capture.
    fn in_capture(
        &mut self,
        channels: &[Known],
        group: Option<&Group>,
        blank: Event,
    ) -> Result<Vec<Event>> {
        let stated_hertz =
            channels.first().and_then(|first| first.channel.group()?.line_frequency());
        let hertz = self.options.frequency.or(stated_hertz);
        let mut reader = Reader {
            origin: blank.start,
            hertz,
            nominal: self.options.nominal,
            warnings: &mut self.warnings,
        };
        let circuits = circuits(channels, &mut reader)?;

        let group = group.filter(|group| !group.is_periodic());
        let disturbance = group.map(Group::disturbance).unwrap_or_default();
        let trigger = group.and_then(Group::trigger_time);
        let delay = trigger.zip(blank.start).map(|(trigger, origin)| trigger.seconds_since(origin));
        let lines = channels.iter().filter(|known| is_voltage(known) && known.is_of_a_line());
        let nominal = self.options.nominal.or(lines.filter_map(Known::stated_nominal).next());
        let stated =
            stated::from_figures(disturbance, nominal, blank.clone().at(delay.unwrap_or(0.0)));
        self.has_evidence |= !circuits.is_empty() || stated.is_some();

        let is_triggered = trigger.is_some() || disturbance.category.is_some();
        let mut events = Vec::new();
        for circuit in &circuits {
            let blank = Event { evidence: circuit.evidence, ..blank.clone() };
            let start = circuit.curves[0].points[0][0];
            match in_circuit(circuit, blank.at(delay.unwrap_or(start)), is_triggered, self.options)
            {
                Ok(found) => events.extend(found),
                Err(cause) => {
                    let warning = Warning::new(format!("steady voltages are not judged: {cause}"));
                    self.warnings
                        .push(warning.with_hint(Hint::Choose(Setting::Nominal, "sets it")));
                }
            }
        }
        if let [event] = &mut events[..] {
            complete(event, disturbance);
        }
        // What was measured here outranks what the file says, unless nothing came of it.
        if let Some(stated) = stated
            && events.iter().all(|event| event.kind == Kind::Unknown && stated.leaves_the_band())
        {
            events = vec![stated];
        }
        Ok(events)
    }
}

fn is_voltage(known: &Known) -> bool {
    known.meaning.quantity() == Some(&Quantity::Voltage)
}

/// Fails for a record with no trigger, no change and no reference, which may yet lie inside an event.
fn in_circuit(
    circuit: &Circuit,
    mut blank: Event,
    is_triggered: bool,
    options: &Options,
) -> Result<Vec<Event>, String> {
    for phase in &circuit.dead {
        blank = blank.with_note(format!("{phase} has no voltage throughout, and is left out"));
    }
    for phase in &circuit.unmeasured {
        blank = blank.with_note(format!("{phase} is all zeros, and is taken as not measured"));
    }
    if let Some(phase) = &circuit.high_leg {
        blank = blank
            .with_note(format!("{phase} is a high leg, whose nominal voltage is √3 times as high"));
    }
    let volts = || circuit.curves.iter().flat_map(|curve| curve.volts());
    let (lowest, highest) = (volts().fold(f64::INFINITY, f64::min), circuit.highest());
    let reference = match reference::choose(circuit, options.nominal) {
        Ok(reference) => reference,
        Err(cause) if is_triggered || lowest < 0.9 * highest => {
            return Ok(vec![blank.with_note(cause)]);
        }
        Err(cause) => return Err(cause),
    };
    blank.nominal =
        Some(to_decimals(reference.volts, 3)).filter(|_| circuit.first.channel.unit() != "pu");
    blank.is_nominal_assumed = reference.is_assumed;
    blank.notes.extend(reference.note);

    let mut events = Vec::new();
    for own in excursion::find(&circuit.curves, reference.volts) {
        let (began_earlier, goes_on) = (own.began_earlier, own.goes_on);
        let event = Event { phases: own.phases, began_earlier, goes_on, ..blank.clone() };
        let duration = own.end - own.start;
        let event =
            event.at(own.start).measured(own.levels, Some(duration), own.lost_for.is_some());
        events.push(match own.lost_for.filter(|lost| is_much_longer(duration, *lost)) {
            Some(lost) => {
                event.with_note(format!("the supply is off for only {} s of it", rounded(lost, 2)))
            }
            None => event,
        });
    }
    if events.is_empty() && is_triggered {
        let levels = [lowest, highest].map(|volts| 100.0 * volts / reference.volts);
        // A phase without voltage may be what triggered the instrument.
        events.push(if circuit.dead.is_empty() {
            blank.measured(levels, None, false)
        } else {
            blank
        });
    }
    Ok(events)
}

/// Takes the instrument's duration for an event that outlasts its capture.
fn complete(event: &mut Event, stated: Disturbance) {
    if event.is_cut_off()
        && stated.category != Some(Category::Other)
        && stated.duration > event.duration
        && let Some(levels) = event.levels
    {
        let whole = Event { began_earlier: false, goes_on: false, ..event.clone() };
        *event = whole
            .measured(levels, stated.duration, event.kind == Kind::Interruption)
            .with_note("the capture shows only a part; the duration is the instrument's own");
    }
}
