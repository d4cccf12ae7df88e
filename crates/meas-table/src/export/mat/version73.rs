//! MAT files of version 7.3, which are HDF5 inside and have no limit on size.

use std::io::{self, Write};

use hdf5_pure::mat::{Block, DataProducer, MatBuilder, MatError, Options};
use meas_core::{Error, Result, SampleType};

use super::value::{Fields, Value, number_bytes};
use crate::export::{
    Progress,
    arrays::{Array, Meter},
};

pub(super) fn write(variables: &Fields, out: &mut dyn Write, progress: Progress) -> Result<()> {
    let mut builder = MatBuilder::new(Options::default());
    add_fields(&mut builder, variables).map_err(from_mat)?;
    let meter = Meter::new(progress, number_bytes(variables));
    builder.finish_to(Metered { out, meter }).map_err(from_mat)
}

fn add_fields(builder: &mut MatBuilder, fields: &Fields) -> Result<(), MatError> {
    fields.iter().try_for_each(|(name, value)| add(builder, name, value))
}

fn add(builder: &mut MatBuilder, name: &str, value: &Value) -> Result<(), MatError> {
    match value {
        Value::Text(text) => builder.write_char(name, text),
        Value::Numbers(array) => {
            let write = match array.sample_type() {
                SampleType::I8 => MatBuilder::write_blocks::<i8>,
                SampleType::U8 => MatBuilder::write_blocks::<u8>,
                SampleType::I16 => MatBuilder::write_blocks::<i16>,
                SampleType::U16 => MatBuilder::write_blocks::<u16>,
                SampleType::I32 => MatBuilder::write_blocks::<i32>,
                SampleType::U32 => MatBuilder::write_blocks::<u32>,
                SampleType::I64 => MatBuilder::write_blocks::<i64>,
                SampleType::U64 => MatBuilder::write_blocks::<u64>,
                SampleType::F32 => MatBuilder::write_blocks::<f32>,
                _ => MatBuilder::write_blocks::<f64>,
            };
            write(builder, name, &[array.len() as usize, 1], Box::new(Parts(array.clone(), None)))
        }
        Value::Complex(real, imaginary) => {
            let parts = Box::new(Parts(real.clone(), Some(imaginary.clone())));
            builder.write_blocks::<(f64, f64)>(name, &[real.len() as usize, 1], parts)
        }
        Value::Cells(cells) => builder.cell(name, &[cells.len(), 1], |writer| {
            cells
                .iter()
                .try_for_each(|cell| writer.push_with(|inner| add(inner, "", cell)).map(drop))
        }),
        Value::Struct(fields) => {
            builder.struct_(name, |writer| add_fields(writer.builder(), fields))
        }
    }
    .map(drop)
}

/// The values, and their imaginary parts if they have any.
struct Parts(Array, Option<Array>);

impl DataProducer for Parts {
    fn block_bytes(&self, block: Block, out: &mut Vec<u8>) -> Result<(), MatError> {
        let read = |array: &Array| {
            array.bytes(block.first_element, block.elements).map_err(MatError::from_source)
        };
        let real = read(&self.0)?;
        match &self.1 {
            Some(imaginary) => {
                for (real, imaginary) in real.chunks(8).zip(read(imaginary)?.chunks(8)) {
                    out.extend_from_slice(real);
                    out.extend_from_slice(imaginary);
                }
            }
            None => out.extend_from_slice(&real),
        }
        Ok(())
    }
}

struct Metered<'a> {
    out: &'a mut dyn Write,
    meter: Meter<'a>,
}

impl Write for Metered<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).inspect(|count| self.meter.add(*count))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn from_mat(error: MatError) -> Error {
    match error {
        MatError::Io(error) | MatError::Hdf5(hdf5_pure::Error::Io(error)) => error.into(),
        MatError::Source(source) => source.downcast().map_or_else(Error::invalid, |ours| *ours),
        other => Error::invalid(other),
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use meas_core::{Axis, Channel, Event, Recording, SecondPart, Series};
    use meas_signal::{Dataset, NamedRecording, Selection};

    use super::{super::structs, *};

    #[test]
    fn every_kind_of_channel_is_written() {
        let x = Axis::time(Series::uniform(0.0, 1.0, 1));
        let complex = Channel::new("0", "events", vec![1.0, 2.0].into())
            .with_second_part(SecondPart::imaginary("", vec![3.0, 4.0].into()))
            .with_events(vec![Event::new(0..1, None), Event::new(1..2, None)]);
        let channels = vec![
            complex,
            Channel::of_texts("1", "log", x, Arc::new(vec!["on".to_owned()])),
            Channel::new("2", "empty", Series::missing(0)),
        ];
        let input = NamedRecording::new("f", "test", Recording::new(channels));
        let dataset = Dataset::new(&[input], &Selection::default()).unwrap();
        let mut bytes = Vec::new();
        write(&structs::variables(&dataset, &Default::default()).unwrap(), &mut bytes, &|_| ())
            .unwrap();

        assert!(bytes.starts_with(b"MATLAB 7.3"));
        let file = hdf5_pure::File::from_bytes(bytes).unwrap();
        let interleaved = [1.0, 3.0, 2.0, 4.0].map(f64::to_le_bytes);
        assert_eq!(
            file.dataset("xevents/values").unwrap().read_raw().unwrap(),
            interleaved.as_flattened()
        );
        assert_eq!(file.dataset("xevents/event_first").unwrap().read_f64().unwrap(), [1.0, 2.0]);
        assert_eq!(file.dataset("log/values").unwrap().shape().unwrap(), [1, 1]);
    }
}
