//! The released paths whose items live in other crates, with every method and trait that they had.
//!
//! `cargo xtask semver` excuses exactly the paths that are imported here, one to a line.
#![cfg(feature = "arrow")]

use std::{
    fmt::{Debug, Display},
    panic::{RefUnwindSafe, UnwindSafe},
    str::FromStr,
};

use meas_convert::Bound;
use meas_convert::CsvOptions;
use meas_convert::Layout;
use meas_convert::Selection;
use meas_convert::TableOptions;
use meas_convert::import;
use meas_convert::import::DateOrder;
use meas_convert::import::ImportOptions;
use meas_convert::import::is_arrow;
use meas_convert::import::is_parquet;
use meas_convert::import::read_arrow;
use meas_convert::import::read_csv;
use meas_convert::import::read_parquet;
use meas_convert::sound;
use meas_convert::sound::SoundOptions;
use meas_convert::sound::encode;
use meas_convert::sound::is_wav;
use meas_convert::sound::read_wav;
use meas_convert::sound::write_wav;

use meas_core::{Bytes, Error, Limits, ReadOptions, Recording, Result, Timestamp, Warning};
use meas_formats::relic_chunky::{Container, Model};

trait Plain: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}

fn options<T: Plain + Default>() -> T {
    T::default()
}

fn parsed<T: Plain + Copy + PartialEq + FromStr<Err = Error>, const N: usize>(
    texts: [&str; N],
) -> [T; N] {
    texts.map(|text| text.parse().unwrap())
}

fn is_eq<T: Eq>(_: T) {}

#[test]
fn choosing() {
    let [x, clock] = parsed(["1.5", "1970-01-01T00:00"]);
    assert_eq!([x, clock], [Bound::X(1.5), Bound::Clock(Timestamp::UNIX_EPOCH)]);
    let selection = options::<Selection>().with_from(x).with_until(clock).with_step(0.5);
    let selection = selection.with_limits(Limits::default());
    assert!(!selection.names_channels());
    assert!(selection.with_channel("a").with_group(String::new()).names_channels());
}

#[test]
fn writing_tables() {
    let layouts = parsed(["wide", "long", "cells"]);
    assert_eq!(layouts, [Layout::Wide, Layout::Long, Layout::Cells]);
    assert_eq!((&layouts[0] as &dyn Display).to_string(), "wide");
    is_eq(layouts);
    let _ = options::<TableOptions>().with_layout(layouts[0]).with_stored(true).with_clock(true);
    let _ = options::<CsvOptions>().with_separator(';').with_decimal(',').with_bom(true);
}

#[test]
fn reading_tables() {
    let orders = parsed(["dmy", "mdy"]);
    assert_eq!(orders, [DateOrder::DayFirst, DateOrder::MonthFirst]);
    is_eq(orders);
    let _ = options::<ImportOptions>().with_x_column("t").with_date_order(orders[0]);
    let chosen = (import::ImportOptions::new().with_separator(';').with_decimal(','))
        .with_x_step(0.5)
        .with_start(Timestamp::UNIX_EPOCH)
        .with_header_line(1);
    type Read = fn(Bytes, &ImportOptions, &ReadOptions) -> Result<Recording>;
    let readers: [Read; 3] = [read_csv, read_parquet, read_arrow];
    let reads =
        readers.map(|read| read("a;b\n1,5;2\n".into(), &chosen, &ReadOptions::new()).is_ok());
    assert_eq!(reads, [true, false, false]);
    assert!(is_parquet(b"PAR1\x15") && is_arrow(b"ARROW1\0\0"));
}

#[test]
fn sound_in_and_out() {
    let bytes: Bytes = std::fs::read("../../testdata/relic/fanfare.wav").unwrap().into();
    assert!(is_wav(&bytes));
    let recording = read_wav(bytes, &ReadOptions::new()).unwrap();
    let recording = recording.clone().with_channels(vec![recording.channels()[0].slice(0..1024)]);
    let chosen: sound::SoundOptions =
        (options::<SoundOptions>().with_bitrate(512).with_gain_db(-1.0))
            .with_float(true)
            .with_user_name("me")
            .with_burn_time(Timestamp::UNIX_EPOCH);
    let _: (Model, Vec<Warning>) = encode(&recording, Container::Fda, &chosen).unwrap();
    let mut wav = Vec::new();
    let _: Vec<Warning> = write_wav(&recording, &chosen, &mut wav).unwrap();
    assert!(is_wav(&wav));
}
