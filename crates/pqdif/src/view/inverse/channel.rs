//! Makes a PQDIF channel from a channel and its meaning.

use meas_core::{Channel, Meaning, Series, Value, decimal, names as common};

use super::remaining::{Remaining, Unused};
use crate::{
    ids::{Characteristic, GreekPrefix, Phase, Quantity, QuantityType, Unit, ValueType},
    model::{NewChannel, NewSeries, multiplied},
    tag::Tag,
    view::{meaning::phase_id, names},
};

/// A unit as PQDIF stores it. Values are always in the plain unit; a prefix is a hint for display.
pub(super) struct StoredUnit<'a> {
    id: Unit,
    prefix: Option<(GreekPrefix, f64)>,
    /// The unit as it was given, where that is not the standard's symbol.
    spelling: Option<&'a str>,
}

impl<'a> StoredUnit<'a> {
    pub(super) fn of(unit: &'a str) -> Self {
        if let Some(id) = Unit::from_symbol(unit) {
            return Self { id, prefix: None, spelling: None };
        }
        let (power, plain) = Meaning::plain_unit(unit).unwrap_or_default();
        let prefix = match power {
            -6 => Some((GreekPrefix::MICRO, 1e-6)),
            -3 => Some((GreekPrefix::MILLI, 1e-3)),
            3 => Some((GreekPrefix::KILO, 1e3)),
            6 => Some((GreekPrefix::MEGA, 1e6)),
            9 => Some((GreekPrefix::GIGA, 1e9)),
            _ => None,
        };
        let id = Unit::from_symbol(plain).filter(|_| power == 0 || prefix.is_some());
        Self { id: id.unwrap_or(Unit::NONE), prefix, spelling: prefix.is_none().then_some(unit) }
    }

    /// From the given unit to the stored one.
    pub(super) fn factor(&self) -> f64 {
        self.prefix.map_or(1.0, |(_, factor)| factor)
    }

    fn series(&self, value_type: ValueType, summary: Characteristic, values: &Series) -> NewSeries {
        let series =
            NewSeries::new(value_type, self.id, summary, multiplied(values, self.factor()));
        match (self.prefix, self.spelling) {
            (Some((prefix, _)), _) => series.with_tag(Tag::HINT_GREEK_PREFIX_ID, prefix),
            (_, Some(spelling)) => series.with_text(Tag::MEAS_UNIT, spelling),
            _ => series,
        }
    }

    /// The quantity that is usually measured in this unit.
    pub(super) fn quantity(&self) -> Quantity {
        Quantity::usually_in(self.id)
    }
}

/// Properties that find no place are added to `unused`.
pub(super) fn new_channel(
    channel: &Channel,
    meaning: &Meaning,
    has_namesake: bool,
    unused: &mut Unused,
) -> NewChannel {
    let mut own = Remaining::of(Some(channel.properties()));
    own.take(names::CHANNEL_NAME, Some);
    let unit = StoredUnit::of(channel.unit());
    let new = without_series(channel.name(), meaning, &unit, &mut own);

    let value_type = meaning.value_type().and_then(|word| ValueType::from_label(&word.label()));
    let value_type = own.tick_off(common::VALUE_TYPE, value_type).unwrap_or(ValueType::VAL);
    let summary =
        meaning.characteristic().and_then(|word| Characteristic::from_label(&word.label()));
    let summary = match own.tick_off(common::CHARACTERISTIC, summary) {
        Some(stated) => stated,
        None if meaning.is_waveform() => Characteristic::INSTANTANEOUS,
        None => Characteristic::NONE,
    };
    let mut main = unit.series(value_type, summary, channel.values());
    if let Some(nominal) = own.tick_off(common::NOMINAL, meaning.nominal()) {
        main = main.with_nominal(decimal::product(nominal, unit.factor()));
    }
    for (tag, number) in own.take_all(names::DEFINITION_NUMBERS, Value::as_f64) {
        main = main.with_tag(tag, number);
    }
    if let Some(base) = own.tick_off(common::BASE, meaning.base()) {
        main = main.with_tag(Tag::SERIES_BASE_QUANTITY, decimal::product(base, unit.factor()));
    }
    unused.add(own);
    if !channel.comment().is_empty() {
        main = main.with_text(Tag::MEAS_COMMENT, channel.comment());
    }
    // Otherwise the view would add to the name, or make one up.
    if has_namesake || channel.name().trim().is_empty() || channel.second_part().is_some() {
        main = main.with_text(Tag::MEAS_NAME, channel.name());
    }

    let seconds = multiplied(channel.x().values(), channel.x().seconds_per_unit().unwrap_or(1.0));
    let new = new.with_series(NewSeries::seconds(seconds));
    match channel.second_part() {
        None => new.with_series(main),
        Some(part) if part.is_phase() => {
            let angle =
                StoredUnit::of(part.unit()).series(ValueType::PHASEANGLE, summary, part.values());
            let name = format!("{} phase", channel.name());
            new.with_series(main).with_series(angle.with_text(Tag::MEAS_NAME, &name))
        }
        Some(part) => {
            new.with_series(main.with_imaginary(multiplied(part.values(), unit.factor())))
        }
    }
}

fn without_series(
    name: &str,
    meaning: &Meaning,
    unit: &StoredUnit<'_>,
    own: &mut Remaining<'_>,
) -> NewChannel {
    let quantity = meaning.quantity().and_then(|word| Quantity::from_label(&word.label()));
    let shape = meaning.quantity_type().and_then(|word| QuantityType::from_label(&word.label()));
    let mut new = NewChannel::new(
        name,
        own.tick_off(common::PHASE, meaning.phase().and_then(phase_id)).unwrap_or(Phase::NONE),
        own.tick_off(common::QUANTITY, quantity).unwrap_or(unit.quantity()),
        own.tick_off(common::QUANTITY_TYPE, shape).unwrap_or(QuantityType::VALUELOG),
    );
    let order = meaning.harmonic_order().and_then(|order| order.try_into().ok());
    if let Some(order) = own.tick_off(common::HARMONIC_ORDER, order) {
        new = new.with_harmonic_order(order);
    }
    for (tag, number) in own.take_all(names::CHANNEL_NUMBERS, Value::as_f64) {
        new = new.with_tag(tag, number);
    }
    if let Some(ratio) = own.tick_off(common::TRANSDUCER_RATIO, meaning.transducer_ratio()) {
        new = new
            .with_tag(Tag::XD_SYSTEM_SIDE_RATIO, ratio)
            .with_tag(Tag::XD_MONITOR_SIDE_RATIO, 1.0);
    }
    new
}
