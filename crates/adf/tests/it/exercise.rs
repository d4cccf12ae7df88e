//! Everything that must hold for any input. The fuzz targets run this too.

use adf::{
    Bytes, Limit, Limits, Model, Quantity, ReadOptions, Structure, TemperatureUnit, Thresholds,
    Timestamp, ViewOptions, Visit, structure::Entry,
};

/// Reads `data` as a whole file, with and without salvage.
pub(crate) fn container(data: &[u8]) {
    let bytes = Bytes::copy_from_slice(data);
    let limits = Limits::default().with(Limit::Depth, 8).with(Limit::Elements, 200);
    for salvage in [false, true] {
        let options = ReadOptions::new().with_limits(limits.clone()).with_salvage(salvage);
        let dumped = adf::dump(&bytes, &options, &mut drop);
        let structure = Structure::parse(bytes.clone(), &options);
        assert_eq!(dumped.is_ok(), structure.is_ok());
        let Ok(structure) = structure else { continue };
        let mut exact = Vec::new();
        structure.write(&mut exact).unwrap();
        let again = Structure::parse(exact.into(), &options).unwrap();
        assert_eq!((structure.difference(&again), again.warnings()), (None, &[][..]));
        if let Ok(model) = Model::parse(bytes.clone(), &options) {
            use_model(model, &options);
            return;
        }
    }
}

fn assert_survives_rebuild(model: &Model, options: &ReadOptions) {
    let mut rebuilt = Vec::new();
    model.write(&mut rebuilt).unwrap();
    let again = Model::parse(rebuilt.into(), &options.clone().with_limits(Limits::default()));
    assert_eq!(model.difference(&again.unwrap()).unwrap(), None);
}

fn use_model(mut model: Model, options: &ReadOptions) {
    assert_survives_rebuild(&model, options);
    let view = ViewOptions::default().with_temperature_unit(TemperatureUnit::Fahrenheit);
    let recording = model.recording_with(&view).unwrap();
    for channel in recording.channels() {
        assert_eq!(channel.values().to_vec().unwrap().len() as u64, channel.x().values().len());
    }
    for assessment in model.assess(&view, &Thresholds::default()) {
        assert!(assessment.attention().iter().all(|cell| !cell.reasons().is_empty()));
    }
    if let Ok((inverse, _)) = Model::from_recording(&recording, &view) {
        assert_survives_rebuild(&inverse, options);
        assert_eq!(inverse.recording().unwrap().channels().len(), recording.channels().len());
        // A result that equals the model has had its rebuild.
        if let Ok(merged) = Model::merge(vec![model.clone(), inverse])
            && model.difference(&merged).unwrap().is_some()
        {
            assert_survives_rebuild(&merged, options);
        }
    }
    if let Ok(merged) = Model::merge(vec![model.clone(), model.clone()]) {
        assert_eq!(model.difference(&merged).unwrap(), None);
    }
    let date = Timestamp::from_civil(2031, 5, 6, 7, 8, 9.0).unwrap();
    for battery in model.batteries_mut() {
        // The header's texts and date decode, whatever they hold.
        let has_any = battery.location().is_some()
            | battery.model().is_some()
            | battery.installed().is_some();
        assert!(!has_any || battery.header_record().is_some());
        // An odd file may refuse either edit, but must be whole afterwards.
        let _ = battery.add_readings(&Visit::new(date).with_values(Quantity::Voltage, [2.25]));
        let _ = battery.set_comments("edited");
    }
    assert_survives_rebuild(&model, options);
}

/// Reads `data` as one battery's streams, and runs [`container`] on a sound file that holds them.
///
/// Streams are separated by `~~`. Each has a letter for its kind, a byte that picks one of the known
/// lengths, a name closed by a line feed, and its first bytes, which are repeated to that length.
pub(crate) fn streams(mut data: &[u8]) {
    const HEADERS: &[usize] =
        &[272, 274, 276, 280, 268, 270, 240, 242, 244, 248, 448, 450, 452, 456];
    const BOUNDS: &[usize] = &[328, 336, 352, 384];
    const SETS: &[usize] = &[4649, 4650, 4652, 4656, 4645, 4646, 4648, 4617, 1193, 95, 77];
    let (mut top, mut sets) = (Vec::new(), Vec::new());
    while let [kind, pick, rest @ ..] = data
        && top.len() + sets.len() < 8
    {
        let end = rest.windows(2).position(|pair| pair == b"~~").unwrap_or(rest.len());
        let mut parts = rest[..end].splitn(2, |&byte| byte == b'\n');
        let name = String::from_utf8_lossy(parts.next().unwrap_or_default());
        let body = parts.next().unwrap_or_default();
        let sized = |lengths: &[usize]| {
            let len = lengths.get(usize::from(pick % 16)).copied().unwrap_or(body.len());
            Vec::from_iter(body.iter().copied().cycle().take(len))
        };
        match kind {
            b'H' => top.push(Entry::stream("Header", sized(HEADERS))),
            b'B' => top.push(Entry::stream("Bounds", sized(BOUNDS))),
            b'C' => top.push(Entry::stream("Comments", body.to_vec())),
            b'O' => top.push(Entry::stream(name, body.to_vec())),
            _ => sets.push(Entry::stream(name, sized(SETS))),
        }
        data = rest.get(end + 2..).unwrap_or_default();
    }
    if !sets.is_empty() {
        top.push(Entry::storage("Data", sets));
    }
    let file = Structure::new(vec![Entry::storage("CellCorder", vec![Entry::storage("B", top)])]);
    let mut bytes = Vec::new();
    if file.write(&mut bytes).is_ok() {
        container(&bytes);
    }
}
