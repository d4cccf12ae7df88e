//! What describes a file and its instruments: the container, data sources and settings.

use std::{collections::HashMap, sync::Arc};

use meas_core::Timestamp;

use super::tags::{Tags, accessors};
use crate::{ids::*, tag::Tag};

/// What a file says of itself.
#[derive(Clone, Debug)]
pub struct Container {
    pub(crate) tags: Tags,
}

accessors!(Container {
    texts {
        /// The name that the file was written under.
        file_name = FILE_NAME;
        /// The title.
        title = TITLE;
        /// The author.
        author = AUTHOR;
        /// The program that wrote the file.
        application = APPLICATION;
        /// A comment on the whole file.
        comments = COMMENTS;
    }
    values {
        /// When the file was made.
        creation: Timestamp = CREATION;
        /// When it was last saved.
        last_saved: Timestamp = LAST_SAVED;
    }
});

impl Container {
    /// The major and minor version of the format that the writer used.
    pub fn version(&self) -> Option<(u32, u32)> {
        let mut numbers = self.elements().get(Tag::VERSION_INFO)?.as_vector()?.scalars().ok()?;
        Some((numbers.next()?.get()?, numbers.next()?.get()?))
    }
}

/// An instrument, and the channels that it can record.
#[derive(Clone, Debug)]
pub struct DataSource {
    pub(crate) tags: Tags,
    channels: Vec<Arc<ChannelDefinition>>,
}

accessors!(DataSource {
    texts {
        /// The instrument's name.
        name = NAME_DS;
        /// Its serial number.
        serial_number = SERIAL_NUMBER_DS;
        /// Its version.
        version = VERSION_DS;
        /// Its owner.
        owner = OWNER_DS;
        /// Where it is.
        location = LOCATION_DS;
        /// Its time zone, as free text.
        time_zone = TIME_ZONE_DS;
    }
    values {
        /// Whether the data were measured, simulated and so on.
        source_type: DataSourceType = DATA_SOURCE_TYPE_ID;
        /// The maker.
        vendor: Vendor = VENDOR_ID;
        /// The model.
        equipment: Equipment = EQUIPMENT_ID;
        /// When these definitions came into force.
        effective: Timestamp = EFFECTIVE;
        /// Degrees north.
        latitude: f64 = LATITUDE;
        /// Degrees east.
        longitude: f64 = LONGITUDE;
        /// Seconds that local standard time is ahead of UTC.
        utc_to_standard_time: f64 = UTC_TO_LST;
    }
});

impl DataSource {
    pub(super) fn new(tags: Tags) -> Self {
        let channels = tags.list(Tag::CHANNEL_DEFNS, Tag::ONE_CHANNEL_DEFN).map(|tags| {
            let series = tags.list(Tag::SERIES_DEFNS, Tag::ONE_SERIES_DEFN);
            let series = series.map(SeriesDefinition::new).collect();
            Arc::new(ChannelDefinition { tags, series })
        });
        Self { channels: channels.collect(), tags }
    }

    /// The channel definitions, in the order that indices count.
    pub fn channels(&self) -> impl ExactSizeIterator<Item = &ChannelDefinition> {
        self.channels.iter().map(|channel| &**channel)
    }

    pub(super) fn channel(&self, index: u32) -> Option<&Arc<ChannelDefinition>> {
        self.channels.get(index as usize)
    }
}

/// What a channel measures, and which series it has.
#[derive(Clone, Debug)]
pub struct ChannelDefinition {
    pub(crate) tags: Tags,
    series: Box<[SeriesDefinition]>,
}

accessors!(ChannelDefinition {
    texts {
        /// The name, which is free text and need not be unique.
        name = CHANNEL_NAME;
        /// The writer's own word for the quantity.
        quantity_name = QUANTITY_NAME;
    }
    values {
        /// The conductors.
        phase: Phase = PHASE_ID;
        /// What is measured.
        quantity: Quantity = QUANTITY_MEASURED_ID;
        /// The shape of the data.
        quantity_type: QuantityType = QUANTITY_TYPE_ID;
        /// The instrument's input.
        physical_channel: u32 = PHYSICAL_CHANNEL;
        /// The position of the series to show first.
        primary_series: u32 = PRIMARY_SERIES_IDX;
    }
});

impl ChannelDefinition {
    /// The series definitions, in order.
    pub fn series(&self) -> &[SeriesDefinition] {
        &self.series
    }
}

/// What one series of a channel means, and how it is stored.
#[derive(Clone, Debug)]
pub struct SeriesDefinition {
    pub(crate) tags: Tags,
    // Looked up once, since every instance needs them.
    value_type: Option<ValueType>,
    unit: Option<Unit>,
    storage_method: Option<StorageMethod>,
}

accessors!(SeriesDefinition {
    texts {
        /// The writer's own word for the value type.
        value_type_name = VALUE_TYPE_NAME;
    }
    values {
        /// How the quantity is summed up.
        characteristic: Characteristic = QUANTITY_CHARACTERISTIC_ID;
        /// The nominal value, for per-unit display. It never scales the values.
        nominal: f64 = SERIES_NOMINAL_QUANTITY;
        /// The percentile, from 0 to 100, that a statistical series holds.
        percentile: f64 = PROB_PERCENTILE;
        /// The seconds that the percentile is taken over.
        percentile_interval: f64 = PROB_INTERVAL;
    }
});

impl SeriesDefinition {
    fn new(tags: Tags) -> Self {
        Self {
            value_type: tags.elements.value(Tag::VALUE_TYPE_ID),
            unit: tags.elements.value(Tag::QUANTITY_UNITS_ID),
            storage_method: tags.elements.value(Tag::STORAGE_METHOD_ID),
            tags,
        }
    }

    /// The series' role: time, value, minimum and so on.
    pub fn value_type(&self) -> Option<ValueType> {
        self.value_type
    }

    /// The unit of the scaled values.
    pub fn unit(&self) -> Option<Unit> {
        self.unit
    }

    /// How the values are stored.
    pub fn storage_method(&self) -> Option<StorageMethod> {
        self.storage_method
    }
}

/// How an instrument was set up.
#[derive(Clone, Debug)]
pub struct MonitorSettings {
    pub(crate) tags: Tags,
    channels: Vec<ChannelSetting>,
    by_definition: HashMap<u32, usize>,
}

accessors!(MonitorSettings {
    texts {}
    values {
        /// When these settings came into force.
        effective: Timestamp = EFFECTIVE;
        /// When the instrument was installed.
        installed: Timestamp = TIME_INSTALLED;
        /// When it was removed.
        removed: Timestamp = TIME_REMOVED;
        /// Whether the stored values still need calibrating. This crate never does that.
        use_calibration: bool = USE_CALIBRATION;
        /// Whether the stored values still need their transducers' ratios.
        use_transducer: bool = USE_TRANSDUCER;
        /// The power system's frequency in Hz.
        nominal_frequency: f64 = NOMINAL_FREQUENCY;
        /// How the instrument is wired.
        connection: Connection = SETTING_PHYSICAL_CONNECTION;
        /// Seconds that local time is ahead of local standard time.
        standard_to_local_time: f64 = LST_TO_LOCAL;
    }
});

impl MonitorSettings {
    pub(super) fn new(tags: Tags) -> Self {
        let channels = tags.list(Tag::CHANNEL_SETTINGS_ARRAY, Tag::ONE_CHANNEL_SETTING);
        let channels: Vec<_> = channels.map(|tags| ChannelSetting { tags }).collect();
        // Backwards, so that the first setting of a channel wins.
        let by_definition = (channels.iter().enumerate().rev())
            .filter_map(|(position, setting)| Some((setting.definition_index()?, position)))
            .collect();
        Self { tags, channels, by_definition }
    }

    /// The settings of single channels.
    pub fn channels(&self) -> &[ChannelSetting] {
        &self.channels
    }

    /// The setting of the channel whose definition has this position.
    pub fn channel(&self, definition_index: u32) -> Option<&ChannelSetting> {
        self.channels.get(*self.by_definition.get(&definition_index)?)
    }
}

/// The thresholds, transducer and calibration of one channel.
#[derive(Clone, Debug)]
pub struct ChannelSetting {
    tags: Tags,
}

accessors!(ChannelSetting {
    texts {}
    values {
        /// The position of the channel's definition.
        definition_index: u32 = CHANNEL_DEFN_IDX;
        /// Which thresholds are in use.
        trigger_type: TriggerType = TRIGGER_TYPE_ID;
        /// The lower threshold.
        trigger_low: f64 = TRIGGER_LOW;
        /// The upper threshold.
        trigger_high: f64 = TRIGGER_HIGH;
        /// The threshold for the rate of change.
        trigger_rate: f64 = TRIGGER_RATE;
        /// The largest value that can be measured.
        full_scale: f64 = FULL_SCALE;
        /// The smallest value that is not noise.
        noise_floor: f64 = NOISE_FLOOR;
        /// The kind of transducer.
        transformer_type: TransformerType = XD_TRANSFORMER_TYPE_ID;
        /// The power system's side of the transducer's ratio.
        system_side: f64 = XD_SYSTEM_SIDE_RATIO;
        /// The instrument's side of the transducer's ratio.
        monitor_side: f64 = XD_MONITOR_SIDE_RATIO;
        /// The calibration's time skew.
        calibration_skew: f64 = CAL_TIME_SKEW;
        /// The calibration's offset.
        calibration_offset: f64 = CAL_OFFSET;
        /// The calibration's ratio.
        calibration_ratio: f64 = CAL_RATIO;
    }
});

impl ChannelSetting {
    /// The factor from the instrument's side to the power system's, if both sides are usable.
    pub fn transducer_ratio(&self) -> Option<f64> {
        Some(self.system_side()? / self.monitor_side()?).filter(|ratio| ratio.is_normal())
    }
}
