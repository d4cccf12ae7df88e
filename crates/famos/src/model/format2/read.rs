//! The first pass over format 2: gathers what each key says, in the scope that it holds for.

use std::{collections::HashMap, rc::Rc};

use meas_core::{Bytes, Encoding, Error, ReadOptions, Result, Timestamp};

use super::{
    ENDS_FIELD,
    assemble::Assembler,
    buffers::Buffers,
    field::{Axes, Field, Part, PretriggerUse, Storage},
};
use crate::{
    Variant,
    model::{
        DisplayHints, FieldType, Model, Property, Sampling, SummerTime, UserData, ZAxis,
        draft::{Draft, Name, Owner, insert_new},
        samples::{Packing, valid_bits},
    },
    notes::Notes,
    number_format,
    structure::{self, Ending, Fields, Key},
};

struct Reader<'a> {
    draft: Draft<'a>,
    fields: Vec<Field>,
    /// The component that keys belong to, until a key ends it.
    open: Option<Part>,
    axes: Axes,
    /// Properties that wait for the next name; `None` outside a field.
    pending: Option<Vec<Property>>,
    buffers: Buffers,
    event_lists: HashMap<u64, Bytes>,
    increment: u64,
    has_state: bool,
    is_closed: bool,
}

pub(in crate::model) fn read(
    bytes: &Bytes,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Model> {
    let mut reader = Reader {
        draft: Draft::new(Variant::Format2, bytes.len(), options),
        fields: Vec::new(),
        open: None,
        axes: Axes::default(),
        pending: None,
        buffers: Buffers::default(),
        event_lists: HashMap::new(),
        increment: 0,
        has_state: false,
        is_closed: true,
    };
    let ending = structure::walk(bytes, options, notes, |key, notes| {
        reader.take(&key, notes).map_err(|error| key.blame(error))
    })?;
    if !reader.has_state {
        return Err(Error::damaged("expected the key CK, found none").at(bytes.len() as u64));
    }
    // A component that damage ended may lack its scale, so it is dropped.
    if ending == Ending::Whole {
        reader.close_part();
    }
    let Reader { mut draft, fields, mut buffers, event_lists, is_closed, .. } = reader;
    let storages = fields.iter().flat_map(|field| &field.parts).filter_map(|part| part.storage);
    let plain = storages.filter(|storage| storage.packing.gap == 0).map(|plain| plain.reference);
    buffers.extend_stale(!is_closed || ending == Ending::Open, plain, options, notes)?;
    let buffers = buffers.resolve(options, notes)?;
    let mut assembler = Assembler { draft: &mut draft, buffers, event_lists, notes };
    for field in fields {
        assembler.add_field(field)?;
    }
    draft.finish(notes)
}

impl Reader<'_> {
    fn take(&mut self, key: &Key, notes: &mut Notes) -> Result<()> {
        if !key.is_known() {
            self.keep(key, notes);
            return Ok(());
        }
        if key.has_extra_fields() && key.name[0] == b'C' {
            notes.add_at(
                key.offset,
                key,
                "it has more fields than are known, so values may be wrong",
            );
        }
        if ENDS_FIELD.contains(&key.name()) {
            self.close_part();
            let unclaimed = self.pending.take().unwrap_or_default();
            self.draft.model.properties.extend(unclaimed);
            self.draft.owner = Owner::File;
        }
        if key.is_utf8 && self.draft.options.encoding().is_none() {
            self.draft.model.encoding = Encoding::UTF_8;
        }
        self.draft.check_texts(key, notes);
        let fields = key.read();
        match &key.name {
            b"CF" if fields.integer::<i64>("processor")? != 1 => {
                return Err(Error::unsupported(
                    "only processor 1, with the low byte first, is known",
                ));
            }
            b"CF" => {}
            b"CK" => self.state(key, notes)?,
            b"NO" => self.draft.origin(key),
            b"NL" => {
                self.draft.code_page(key, notes)?;
                self.draft.model.language = language(fields.bytes("language")?).unwrap_or(0);
            }
            b"Ca" => {
                if self.increment > 0 {
                    notes.add_at(
                        key.offset,
                        key,
                        "its increment is taken to replace the one before",
                    );
                }
                self.increment = fields.integer::<u32>("increment")?.into();
            }
            b"CB" => self.draft.group(self.reference(fields, "index")?, fields)?,
            b"CT" | b"CI" => self.draft.variable(self.group(fields)?, key, notes)?,
            b"Np" => self.properties(key, notes)?,
            b"NU" => {
                let (identifier, data) =
                    (self.draft.text(fields, "identifier")?, fields.bytes("data")?);
                self.draft.model.user_data.push(UserData { identifier, data: data.clone() });
            }
            b"NE" if self.draft.model.extraction_rules.is_none() => {
                self.draft.model.extraction_rules = Some(fields.bytes("data")?.clone());
            }
            b"CG" => self.open_field(key)?,
            b"CD" => self.x_axis(key)?,
            b"NT" => self.trigger(key, notes)?,
            b"CZ" => self.z_axis(fields)?,
            b"CC" => self.open_part(key)?,
            b"CP" | b"CR" | b"Cv" | b"CN" => self.describe_part(key, notes)?,
            b"ND" => {
                let display = display(fields)?;
                if let Some(part) = &mut self.open {
                    part.display = display;
                }
            }
            b"Cb" => self.declare_buffers(key)?,
            b"CS" => self.samples(key)?,
            b"CV" => {
                let index = self.reference(fields, "index")?;
                insert_new(&mut self.event_lists, index, fields.bytes("entries")?.clone())?;
            }
            _ => self.draft.model.other_keys.push(key.clone()),
        }
        Ok(())
    }

    fn keep(&mut self, key: &Key, notes: &mut Notes) {
        if key.name[0] != b'N' {
            let subject = format_args!("{key}, version {}", key.version);
            notes.add_at(key.offset, subject, "it is critical but unknown, so values may be wrong");
        } else if matches!(&key.name, b"NO" | b"NL" | b"NT" | b"ND" | b"Np" | b"NU") {
            notes.add_at(key.offset, key, "its fields are not the known ones, so it is ignored");
        }
        if &key.name == b"NT" {
            (self.axes.trigger, self.axes.summer_time) = (None, SummerTime::Unknown);
        }
        self.draft.model.other_keys.push(key.clone());
    }

    /// An index with the increment of the last key `Ca`, which lets files be appended (section 5.14.3).
    fn reference(&self, fields: Fields<'_>, name: &str) -> Result<u64> {
        Ok(fields.unsigned(name)? + self.increment)
    }

    fn group(&self, fields: Fields<'_>) -> Result<u64> {
        if fields.flag("group")? { self.reference(fields, "group") } else { Ok(0) }
    }

    fn state(&mut self, key: &Key, notes: &mut Notes) -> Result<()> {
        self.has_state = true;
        if key.read().flag("closed")? {
            return Ok(());
        }
        self.is_closed = false;
        let cause = "expected a closed file, found a recording that is running or was interrupted";
        let error = Error::damaged(cause);
        let error = if self.draft.options.salvage() { key.blame(error) } else { error };
        notes.salvage(self.draft.options, error, "its last samples may be missing")
    }

    fn properties(&mut self, key: &Key, notes: &mut Notes) -> Result<()> {
        // The punctuation is ASCII whatever the code page says, and a rebuild would read it so.
        let stored = key.read().bytes("list")?;
        let list = Property::parse_list(&self.draft.text(key.read(), "list")?)
            .or_else(|| Property::parse_list(&Encoding::guess(stored).decode(stored)));
        match (list, &mut self.pending) {
            (Some(properties), Some(pending)) => pending.extend(properties),
            (Some(properties), None) => self.draft.add_properties(properties),
            (None, _) => self.keep(key, notes),
        }
        Ok(())
    }

    fn open_field(&mut self, key: &Key) -> Result<()> {
        self.fields.push(Field {
            offset: key.offset,
            field_type: FieldType::from_number(key.read().unsigned("field_type")?)?,
            declared_parts: key.read().unsigned("components")?,
            parts: Vec::with_capacity(1),
        });
        (self.axes, self.pending) = (Axes::default(), Some(Vec::new()));
        Ok(())
    }

    fn x_axis(&mut self, key: &Key) -> Result<()> {
        use PretriggerUse::*;
        let fields = key.read();
        let (first, usage) = match key.version {
            1 => (0.0, 1),
            _ => (fields.real("x0")?, fields.integer::<usize>("pretrigger_use")?),
        };
        self.axes.pretrigger_use =
            *[None, X0, TrackOffset, Z0, StampOffset].get(usage).ok_or_else(|| {
                Error::unsupported(format!("expected a pretrigger use from 0 to 4, found {usage}"))
            })?;
        self.axes.sampling = Rc::new(Sampling {
            first,
            step: fields.real("dx")?,
            unit: self.draft.text(fields, "unit")?,
            calibrated: fields.flag("calibrated")?,
            reduction: fields.integer("reduction")?,
        });
        Ok(())
    }

    fn trigger(&mut self, key: &Key, notes: &mut Notes) -> Result<()> {
        self.axes.trigger = trigger_time(key);
        self.axes.summer_time = SummerTime::Unknown;
        if self.axes.trigger.is_none() {
            notes.add_at(key.offset, key, "there is no such date or zone, so the time is left out");
        } else if key.version == 2 {
            self.axes.summer_time = SummerTime::from_number(key.read().integer("summer_time")?);
        }
        Ok(())
    }

    fn z_axis(&mut self, fields: Fields<'_>) -> Result<()> {
        self.axes.z = Some(Rc::new(ZAxis {
            segment_length: fields.unsigned("segment_length")?,
            first: fields.real("z0")?,
            step: fields.real("dz")?,
            unit: self.draft.text(fields, "unit")?,
            first_calibrated: fields.flag("z0_calibrated")?,
            step_calibrated: fields.flag("dz_calibrated")?,
        }));
        Ok(())
    }

    fn open_part(&mut self, key: &Key) -> Result<()> {
        self.close_part();
        let (role, kind) = (key.read().unsigned("role")?, key.read().unsigned("kind")?);
        if self.fields.is_empty() {
            return Err(Error::damaged("expected a key CG before it, found none"));
        }
        if !matches!((role, kind), (1 | 2, 1 | 2)) {
            return Err(Error::damaged(format!("expected 1 or 2 twice, found {role} and {kind}")));
        }
        let (is_second, is_digital) = (role == 2, kind == 2);
        self.open = Some(Part { offset: key.offset, is_second, is_digital, ..Part::default() });
        self.pending.get_or_insert_default();
        Ok(())
    }

    fn close_part(&mut self) {
        let (Some(mut part), Some(field)) = (self.open.take(), self.fields.last_mut()) else {
            return;
        };
        if let (Some(name), Some(pending)) = (part.names.last_mut(), &mut self.pending) {
            name.properties.append(pending);
        }
        field.parts.push(Part { axes: self.axes.clone(), ..part });
    }

    fn describe_part(&mut self, key: &Key, notes: &mut Notes) -> Result<()> {
        let outside = || Error::damaged("expected a key CC before it, found none");
        let (mut part, fields) = (self.open.take().ok_or_else(outside)?, key.read());
        match &key.name {
            b"CP" => part.storage = Some(self.storage(key, notes)?),
            b"CR" => {
                let scale = (fields.real("factor")?, fields.real("offset")?);
                part.scale = fields.flag("transform")?.then_some(scale);
                part.uncalibrated = !fields.flag("calibrated")?;
                part.unit = self.draft.text(fields, "unit")?;
            }
            b"Cv" => part.events = Some(Box::new((key.clone(), self.reference(fields, "list")?))),
            _ => {
                let properties = self.pending.replace(Vec::new()).unwrap_or_default();
                let name = Name { properties, ..self.draft.name(self.group(fields)?, fields)? };
                // Most components have one name, and a first push would make room for four.
                if part.names.is_empty() {
                    part.names.reserve_exact(1);
                }
                part.names.push(name);
            }
        }
        self.open = Some(part);
        Ok(())
    }

    fn storage(&self, key: &Key, notes: &mut Notes) -> Result<Storage> {
        let fields = key.read();
        let (format, bytes) = (fields.unsigned("format")?, fields.unsigned("bytes")?);
        let (run, mut mask) = (fields.unsigned("run")?, fields.unsigned("mask")?);
        let sample_type = number_format::sample_type(format)?;
        let is_texts = format == number_format::TIMED_TEXTS;
        if bytes != sample_type.width() as u64 && !is_texts {
            let width = sample_type.width();
            return Err(Error::damaged(format!(
                "expected {width} bytes for {sample_type}, found {bytes}"
            )));
        }
        let (offset, gap) = (fields.unsigned("offset")?, fields.unsigned("gap")?);
        if run == 0 && gap > 0 {
            return Err(Error::damaged("expected at least 1 sample in a row, found 0"));
        }
        if mask != 0 {
            if sample_type.is_float() || is_texts || format == number_format::DIGITAL {
                notes.add_at(
                    key.offset,
                    key,
                    "only analog integers can have a mask, so it is ignored",
                );
                mask = 0;
            } else if valid_bits(sample_type, mask) == 0 {
                return Err(Error::damaged(format!(
                    "expected a mask that leaves a bit, found {mask}"
                )));
            } else {
                let remark =
                    "masked bits are shifted out before scaling; no real file confirms that order";
                notes.add_at(key.offset, key, remark);
            }
        }
        Ok(Storage {
            reference: self.reference(fields, "buffer")?,
            format,
            packing: Packing { sample_type, offset, run: run.max(1), gap },
            significant_bits: if is_texts { 0 } else { fields.unsigned("significant_bits")? },
            mask,
        })
    }

    fn declare_buffers(&mut self, key: &Key) -> Result<()> {
        if let Some(part) = &mut self.open {
            part.declares_no_buffers |= !key.read().flag("count")?;
        }
        let mut entries = key.read().entries("buffer");
        entries.try_for_each(|entry| self.buffers.declare(entry, self.increment, key.offset))
    }

    fn samples(&mut self, key: &Key) -> Result<()> {
        let fields = key.read();
        if key.version == 2 && fields.flag("compression")? {
            return Err(Error::unsupported("compressed samples have no published layout"));
        }
        self.buffers.add_samples(self.reference(fields, "index")?, fields.bytes("data")?)
    }
}

fn language(spelled: &[u8]) -> Option<u16> {
    let digits = str::from_utf8(spelled).ok()?.trim().trim_start_matches("0x");
    u16::from_str_radix(digits, 16).ok()
}

fn trigger_time(key: &Key) -> Option<Timestamp> {
    let fields = key.read();
    let [month, day, hour, minute] =
        ["month", "day", "hour", "minute"].map(|n| fields.integer(n).ok());
    let (year, second) = (fields.integer("year").ok()?, fields.real("second").ok()?);
    let time = Timestamp::from_civil(year, month?, day?, hour?, minute?, second)?;
    match key.version {
        1 => Some(time),
        _ => time.with_utc_offset(fields.integer::<i32>("zone").ok()?.checked_mul(60)?),
    }
}

fn display(fields: Fields<'_>) -> Result<DisplayHints> {
    let color = match ["red", "green", "blue"].map(|name| fields.integer(name).ok()) {
        [Some(red), Some(green), Some(blue)] => Some([red, green, blue]),
        _ => None,
    };
    Ok(DisplayHints::new(color, (fields.real("y_min")?, fields.real("y_max")?)))
}
