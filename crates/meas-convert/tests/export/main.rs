//! Exports of recordings that are made in memory, against texts that are written out by hand.

mod files;
mod losses;
mod moved_paths;
mod selection;
mod tables;

use meas_convert::{Conversion, Input, Outcome};
use meas_core::{Axis, Channel, Recording, Series, Timestamp};

fn time(text: &str) -> Timestamp {
    text.parse().unwrap()
}

fn channel(name: &str, first: f64, step: f64, values: impl Into<Series>) -> Channel {
    let values = values.into();
    let x = Axis::time(Series::uniform(first, step, values.len()));
    Channel::new(format!("id-{name}"), name, values).with_x(x)
}

fn input(name: &str, channels: Vec<Channel>) -> Input {
    Input::from_recording(name, "test", Recording::new(channels))
}

fn export(conversion: &Conversion, inputs: &[Input], name: &str) -> (String, Outcome) {
    let folder = tempfile::tempdir().unwrap();
    let outcome = conversion.write(inputs, folder.path().join(name)).unwrap();
    (std::fs::read_to_string(folder.path().join(name)).unwrap(), outcome)
}

fn csv(conversion: &Conversion, channels: Vec<Channel>) -> String {
    export(conversion, &[input("f", channels)], "out.csv").0
}
