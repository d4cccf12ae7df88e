//! What the fuzzer does with a CSV file: read it every way, write it, read that and compare.

use meas_core::{Bytes, Channel, ChannelKind, Limit, Limits, ReadOptions, Recording};
use meas_table::import::{DateOrder, ImportOptions, read_csv};

/// Gives each reading that succeeded.
pub(crate) fn csv(data: &[u8]) -> Vec<Recording> {
    let limits = Limits::default()
        .with(Limit::Channels, 64)
        .with(Limit::Elements, 256)
        .with(Limit::InflatedBytes, 1 << 16);
    let strict = ReadOptions::new().with_limits(limits);
    let told = ImportOptions::new().with_decimal(',').with_date_order(DateOrder::MonthFirst);
    let lines = ImportOptions::new().with_units_line(data.len() % 4);
    let lines = if data.len() % 5 < 2 { lines } else { lines.with_data_line(data.len() % 7) };
    let attempts = [
        (ImportOptions::new(), strict.clone()),
        (told.with_header_line(data.len() % 3), strict.clone().with_salvage(true)),
        (lines.with_date_order(DateOrder::YearFirst), strict.clone()),
        (ImportOptions::new().with_separator(' ').with_x_step(0.5), strict),
    ];
    let read = |(options, reading)| read_csv(Bytes::copy_from_slice(data), &options, &reading);
    let recordings: Vec<Recording> = attempts.into_iter().flat_map(read).collect();
    recordings.iter().flat_map(Recording::channels).for_each(write_and_compare);
    recordings
}

fn write_and_compare(channel: &Channel) {
    let cell = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
    let texts =
        (channel.kind() == ChannelKind::Text).then(|| channel.texts(0..channel.len()).unwrap());
    let [x, values] =
        [channel.x().values(), channel.values()].map(|series| series.to_vec().unwrap());
    assert_eq!(texts.as_ref().map_or(values.len(), Vec::len), x.len());

    let start = channel.start().map_or("2026-03-02T09:15:00".to_owned(), |start| start.to_string());
    let mut table =
        format!("time since {start} [s],value [V],{}\n", cell(&format!("_{} []", channel.name())));
    for (row, (x, value)) in x.iter().zip(&values).enumerate() {
        let text = texts.as_ref().map_or("", |texts| &texts[row]);
        table += &format!("{x:?},{value:?},{}\n", cell(&format!("_{text}")));
    }
    let options = ImportOptions::new().with_separator(',').with_header_line(1);
    // With a byte-order mark, since the texts may be made to look like UTF-16.
    let again = read_csv(format!("\u{feff}{table}").into(), &options, &ReadOptions::new()).unwrap();
    let [numbers, words] = again.channels() else { panic!("{again:?}") };
    assert!(numbers.values().has_same_values(channel.values()).unwrap());
    assert!(numbers.x().values().has_same_values(channel.x().values()).unwrap());
    assert_eq!(numbers.start().map(|start| start.to_string()), Some(start));
    assert_eq!(&words.name()[1..], channel.name());
    for (row, text) in (0..).zip(texts.unwrap_or_default()) {
        assert_eq!(words.texts(row..row + 1).unwrap(), [format!("_{text}")]);
    }
}
