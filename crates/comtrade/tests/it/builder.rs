//! New records, against bytes that are laid out one by one.

use comtrade::{
    Analog, Builder, DataType, Files, Part, Revision, Scale, Series, Side, Status, WriteOptions,
};

use crate::{exercise::as_files, support::*};

fn builder(seconds: impl Into<Series>) -> Builder {
    Builder::new("2026-03-02T09:15:00.25".parse().unwrap(), seconds)
}

fn written(builder: Builder, options: WriteOptions) -> Files {
    let model = builder.build(options).unwrap();
    as_files(model.parts(), |part, out| model.write_part(part, out))
}

#[test]
fn stored_integers_keep_their_scale() {
    let voltage = Analog::new("VA", "kV").with_phase("A").with_circuit("Bus 1");
    let current = Analog::new("IB", "A").with_phase("B").with_skew(12.5);
    let record = builder(Series::uniform(0.0, 0.001, 3))
        .with_station("Mill Road")
        .with_device("Relay 7")
        .with_line_frequency(50.0)
        .with_trigger("2026-03-02T09:15:00.251".parse().unwrap())
        .with_analog(
            voltage.with_transducer(20.0, 0.1, Side::Primary),
            Series::from(&[10_i16, 20, -30]).with_scale(Scale::linear(0.5, 1.0)),
        )
        .with_analog(
            current.with_transducer(600.0, 5.0, Side::Secondary),
            Series::from(&[-4_i32, 8, 12]).with_scale(Scale::linear(0.25, 0.0)),
        )
        .with_status(Status::new("trip"), &[0_u8, 1, 1]);
    let config = CONFIG.replacen("-32767,32767", "-30,20", 1).replacen("-32767,32767", "-4,12", 1);
    let options = |data_type| WriteOptions::default().with_data_type(data_type);
    assert_eq!(written(record.clone(), options(DataType::Ascii)), files(&config, DATA));
    let of_binary = config.replace("ASCII", "BINARY");
    assert_eq!(written(record.clone(), options(DataType::Binary)), files(of_binary, binary16()));

    let of_2013 = config.replace("1999", "2013").replace("ASCII", "BINARY32") + "0,0\r\nF,3\r\n";
    let wide = binary(|sample| i32::from(sample).to_le_bytes().to_vec());
    assert_eq!(written(record, options(DataType::Binary32)), files(of_2013, wide));
}

#[test]
fn text_has_99999_for_a_missing_value_and_for_nothing_else() {
    let gap = Series::from(&[7_i32, -1]).with_missing_marker(-1.0);
    let record = builder(&[0.0, 1.0])
        .with_analog(Analog::new("gap", ""), gap)
        .with_analog(Analog::new("large", ""), &[99_999, 0]);
    let files = written(record, WriteOptions::default().with_revision(Revision::Y2013));
    assert_eq!(files.get(Part::Data).unwrap(), "1,0,7,099999\r\n2,1000000,99999,0\r\n");
}

#[test]
fn listed_times_get_the_rates_that_give_them() {
    let rates = |seconds: Series| {
        let model = builder(seconds).build(WriteOptions::default()).unwrap();
        Vec::from_iter(model.rates().iter().map(|rate| (rate.hertz(), rate.last_sample())))
    };
    let steady: Vec<f64> = (0..640).map(|index| f64::from(index) / 12_800.0 - 0.01).collect();
    let to_micros: Vec<f64> = steady.iter().map(|time| (time * 1e6).round() / 1e6).collect();
    let to_f32: Vec<f32> = steady.iter().map(|&time| time as f32).collect();
    for seconds in [Series::from(&steady), to_micros.into(), to_f32.into()] {
        assert_eq!(rates(seconds), [(12_800.0, 640)]);
    }
    assert_eq!(rates(Series::uniform(0.0, 1.0 / 49.0, 5)), [(49.0, 5)]);
    let slowing = [0.0, 0.1, 0.2, 0.3, 0.4, 0.9, 1.4, 1.9, 2.4];
    assert_eq!(rates((&slowing).into()), [(10.0, 5), (2.0, 9)]);
    let paused = [&steady[..300], &steady[310..]].concat();
    assert_eq!(rates(paused.into()), []);
    assert_eq!(rates((&[0.0]).into()), []);
}

#[test]
fn what_a_record_cannot_hold_is_refused() {
    let message = |builder: Builder, options| builder.build(options).unwrap_err().to_string();
    let (two, usual) = (|| builder(&[0.0, 1.0]), WriteOptions::default());
    let analog = || Analog::new("v", "V");
    assert_eq!(
        message(two().with_analog(analog(), &[1.0]), usual),
        "expected 2 values of \"v\", found 1"
    );
    assert!(
        message(two().with_analog(analog(), &[1.0, f64::INFINITY]), usual).contains("infinite")
    );
    assert!(
        message(two().with_status(Status::new("s"), &[0.0, 0.5]), usual).contains("only 0 and 1")
    );
    assert!(message(builder(&[1.0, 0.0]), usual).contains("none before the first"));
    assert!(message(builder(Series::missing(0)), usual).contains("a time for every sample"));
    let floats = usual.with_data_type(DataType::Float32).with_revision(Revision::Y1999);
    assert_eq!(message(two(), floats), "COMTRADE 1999 has no FLOAT32 data");
}

#[test]
fn a_step_too_short_to_have_a_rate_gives_none() {
    let record = builder(Series::uniform(0.0, 5e-324, 2));
    let record = record.with_analog(Analog::new("VA", "V"), vec![1_i16, 2]);
    let model = record.build(WriteOptions::default()).unwrap();
    crate::exercise::assert_survives_rebuild(&model);
    assert_eq!(model.seconds().to_vec().unwrap(), [0.0, 0.0]);
}

#[test]
fn listed_times_keep_their_round_step() {
    for step in [3.0, 18.0, 600.0, 900.0] {
        let times: Vec<f64> = (0..7).map(|row| f64::from(row) * step).collect();
        let record = builder(times.clone()).with_analog(Analog::new("VA", "V"), vec![1_i16; 7]);
        let model = record.build(WriteOptions::default()).unwrap();
        assert_eq!(model.seconds().to_vec().unwrap(), times);
    }
}
