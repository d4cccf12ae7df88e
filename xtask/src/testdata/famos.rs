//! FAMOS sample files. Only `+`, `-`, `*` and `/` shape the signals, so every platform writes the same bytes.

use std::io::Cursor;

use anyhow::Result;
use famos::{
    Builder, Series, StreamWriter, Timestamp, Variant,
    meas_core::Scale,
    model::{Channel, Content, Event, FieldType, Group, Property, PropertyKind, Variable},
};

use super::Files;

pub(super) fn files() -> Result<Files> {
    let mut files = vec![
        ("drive.dat", bytes(drive()?)?),
        ("drive_imc3.dat", bytes(drive()?.with_variant(Variant::Imc3))?),
        ("number_formats.dat", bytes(number_formats())?),
        ("number_formats_imc3.dat", bytes(number_formats().with_variant(Variant::Imc3))?),
        ("xy.dat", bytes(xy()?)?),
        ("complex_segments.dat", bytes(complex_segments())?),
        ("events.dat", bytes(events()?)?),
        ("timed_texts.dat", bytes(timed_texts()?)?),
        ("groups_variables.dat", bytes(groups_variables()?)?),
        ("groups_variables_imc3.dat", bytes(groups_variables()?.with_variant(Variant::Imc3))?),
        ("several_buffers.dat", several_buffers()?),
    ];
    files.extend(rig()?);
    Ok(files)
}

fn bytes(builder: Builder) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    builder.build()?.write(&mut bytes)?;
    Ok(bytes)
}

/// Eases from each `(x, y)` to the next.
fn curve(points: &[(f64, f64)], x: f64) -> f64 {
    let next = points.partition_point(|point| point.0 <= x).clamp(1, points.len() - 1);
    let ((x0, y0), (x1, y1)) = (points[next - 1], points[next]);
    let t = ((x - x0) / (x1 - x0)).clamp(0.0, 1.0);
    y0 + (y1 - y0) * t * t * (3.0 - 2.0 * t)
}

/// Repeatable noise from -1 to 1.
fn noise(index: usize, seed: u64) -> f64 {
    let mixed = (index as u64 + (seed << 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 48) as f64 / 32768.0 - 1.0
}

/// Stores `values` as a 16-bit converter with this resolution would.
fn measured(name: &str, unit: &str, resolution: f64, values: impl Iterator<Item = f64>) -> Channel {
    let stored: Vec<i16> = values.map(|value| (value / resolution).round() as i16).collect();
    Channel::new(name, stored).with_scale(resolution, 0.0).with_unit(unit)
}

/// Fifty seconds in town: pull away, slow for a bend, speed up, stop.
fn drive() -> Result<Builder> {
    const STEP: f64 = 0.05;
    const PROFILE: [(f64, f64); 8] = [
        (2.0, 0.0),
        (14.0, 48.0),
        (19.0, 50.0),
        (24.0, 27.0),
        (26.0, 28.0),
        (36.0, 59.5),
        (39.0, 58.0),
        (48.0, 0.0),
    ];
    const RPM_PER_KMH: [f64; 4] = [125.0, 72.0, 50.0, 38.0];
    let start: Timestamp = "2026-03-02T09:15:00".parse()?;
    let speed = |i: usize| curve(&PROFILE, i as f64 * STEP);
    let acceleration = |i: usize| (speed(i + 1) - speed(i)) / 3.6 / STEP;
    let gear = |i: usize| [18.0, 34.0, 52.0].iter().filter(|&&shift| speed(i) > shift).count();
    let samples = || 0..1001_usize;
    let rpm = |i| (speed(i) * RPM_PER_KMH[gear(i)]).max(820.0) + 12.0 * noise(i, 1);
    let oil =
        |i| curve(&[(0.0, 78.0), (38.0, 88.5), (50.0, 89.0)], i as f64 * STEP) + 0.06 * noise(i, 2);
    let sensed: Vec<f32> =
        samples().map(|i| (acceleration(i) + 0.05 * noise(i, 3)) as f32).collect();
    let channels = [
        measured("speed", "km/h", 1.0 / 64.0, samples().map(speed))
            .with_comment("from the wheel sensors"),
        measured("engine_speed", "1/min", 0.25, samples().map(rpm)),
        measured("oil_temperature", "°C", 0.0625, samples().map(oil)).with_comment("in the sump"),
        Channel::new("acceleration", sensed).with_unit("m/s²").with_comment("along the car"),
        Channel::new("gear", samples().map(|i| gear(i) as u8 + 1).collect::<Vec<_>>()),
        Channel::digital("brake", &samples().map(|i| acceleration(i) < -0.5).collect::<Vec<_>>()),
    ];
    let timed = channels.map(|channel| channel.with_sampling(0.0, STEP, "s").with_start(start));
    Ok(timed
        .into_iter()
        .fold(Builder::new().with_comment("Test drive in town"), Builder::with_channel))
}

/// A pump test, as recorders store one: a file per channel, each with its own rate and trigger.
fn rig() -> Result<Files> {
    let channels = [
        ("rig_pressure.raw", "pressure", "bar", 1.0 / 256.0, 0.01, "14:00:00", [1.0, 86.0, 80.0]),
        ("rig_flow.raw", "flow", "l/min", 1.0 / 128.0, 0.05, "14:00:00.25", [0.5, 38.0, 42.0]),
        ("rig_temperature.raw", "temperature", "°C", 0.0625, 0.5, "14:00:01", [21.0, 24.0, 33.0]),
    ];
    let file = |(file, name, unit, resolution, step, time, [idle, peak, end]): (
        _,
        _,
        _,
        f64,
        f64,
        _,
        [f64; 3],
    )| {
        let shape = [(1.0, idle), (4.0, peak), (10.0, end)];
        let values = (0..=(10.0 / step) as usize)
            .map(|i| curve(&shape, i as f64 * step) + 0.1 * noise(i, 4));
        let channel = measured(name, unit, resolution, values)
            .with_sampling(0.0, step, "s")
            .with_start(format!("2026-03-03T{time}").parse::<Timestamp>()?);
        Ok((file, bytes(Builder::new().with_comment("Pump test").with_channel(channel))?))
    };
    channels.into_iter().map(file).collect()
}

fn number_formats() -> Builder {
    let channels = [
        Channel::new("u8", &[0_u8, 200, 255]),
        Channel::new("i8", &[-128_i8, 0, 127]),
        Channel::new("u16", &[0_u16, 40_000, 65_535]),
        Channel::new("i16", &[-32_768_i16, 0, 32_767]).with_scale(0.5, 10.0),
        Channel::new("u32", &[0_u32, 3_000_000_000, u32::MAX]),
        Channel::new("i32", &[i32::MIN, 0, i32::MAX]),
        Channel::new("f32", &[-1.5_f32, 0.0, 2.25]),
        Channel::new("f64", &[-0.1, 0.0, 1e30]),
    ];
    let timed = channels.map(|channel| channel.with_sampling(0.005, 0.01, "s"));
    timed.into_iter().fold(Builder::new(), Builder::with_channel)
}

fn xy() -> Result<Builder> {
    let times = Series::from(&[0_u32, 250, 1000, 4500]).with_scale(Scale::linear(0.001, 0.0));
    let level = Channel::new("level", &[2.0_f32, 2.5, 2.25, 1.0])
        .with_unit("m")
        .with_second(FieldType::XyRising, times, "s")
        .with_start("2026-03-04T08:00:00".parse::<Timestamp>()?);
    let loop_ = Channel::new("force", &[0.0, 40.0, 10.0, -30.0, 0.0]).with_unit("N").with_second(
        FieldType::Xy,
        &[0.0, 2.0, 1.0, -1.5, 0.0],
        "mm",
    );
    Ok(Builder::new().with_channel(level).with_channel(loop_))
}

fn complex_segments() -> Builder {
    let impedance = Channel::new("impedance", &[50.0_f32, 48.0, 41.0])
        .with_unit("Ω")
        .with_sampling(100.0, 100.0, "Hz")
        .with_second(FieldType::RealImaginary, &[-2.0_f32, -9.0, -17.0], "Ω");
    let spectra = Channel::new("spectra", &[-3.0_f32, -20.0, -40.0, -2.0, -18.0, -37.0])
        .with_unit("dB")
        .with_sampling(0.0, 50.0, "Hz")
        .with_second(FieldType::DecibelPhase, &[0.0_f32, -45.0, -90.0, 0.0, -40.0, -85.0], "°")
        .with_segments(3, 1000.0, 500.0, "1/min");
    Builder::new().with_computed(true).with_channel(impedance).with_channel(spectra)
}

fn events() -> Result<Builder> {
    let events = vec![
        Event::new(4, "2026-03-05T10:00:00".parse::<Timestamp>()?, -0.25, 0.25),
        Event::new(3, "2026-03-05T10:07:30.5".parse::<Timestamp>()?, 0.0, 0.5),
    ];
    let shock = Channel::new("shock", &[0_i16, 96, -40, 8, 120, -64, 4]).with_scale(0.125, 0.0);
    Ok(Builder::new()
        .with_channel(shock.with_unit("g").with_sampling(0.0, 1.0, "s").with_events(events)))
}

fn timed_texts() -> Result<Builder> {
    let times = Series::from(&[0_u32, 2, 9]).with_scale(Scale::linear(0.25, 0.0));
    let log =
        Channel::timed_texts("log", times, &["ignition on", "engine started", "oil at 40 °C"])?;
    Ok(Builder::new().with_channel(log.with_start("2026-03-02T09:14:50".parse::<Timestamp>()?)))
}

fn groups_variables() -> Result<Builder> {
    let start = "2026-07-01T12:00:00+02:00".parse::<Timestamp>()?;
    let timed = |channel: Channel| channel.with_sampling(0.0, 1.0, "s").with_start(start);
    let voltage = timed(Channel::new("voltage", &[229.5_f32, 230.25, 231.0]))
        .with_unit("V")
        .with_color([200, 30, 30])
        .with_display_range(200.0, 250.0)
        .with_property(Property::new("probe", "100:1, \"A\""));
    let door = timed(Channel::from_bit("door", &[0b01_u16, 0b11, 0b10], 1)).with_group(1);
    let rating = Property::new("rating", "2.5").with_kind(PropertyKind::Real);
    let steps = Content::Texts(vec!["warm up".into(), "load".into()]);
    Ok(Builder::new()
        .with_group(Group::new("supply").with_comment("mains side").with_property(rating))
        .with_group(Group::new("cabinet"))
        .with_channel(voltage.with_group(0))
        .with_channel(door.clone())
        .with_channel(door.other_bit("fan", 2))
        .with_variable(Variable::text("site", "hall 3"))
        .with_variable(Variable::new("steps", steps))
        .with_variable(Variable::number("cycles", 200_u8).with_group(1)))
}

fn several_buffers() -> Result<Vec<u8>> {
    let empty = |name, step| Channel::new(name, &[0_i16; 0]).with_sampling(0.0, step, "s");
    let model =
        Builder::new().with_channel(empty("fast", 0.5)).with_channel(empty("slow", 1.0)).build()?;
    let mut writer = StreamWriter::new(Cursor::new(Vec::new()), &model)?;
    for second in 0..3_i16 {
        writer.append(0, &[2 * second, 2 * second + 1])?;
        writer.append(1, &[-second])?;
        writer.flush()?;
    }
    Ok(writer.finish()?.into_inner())
}
