//! Every known layout of every record, on bytes placed by offset.

use adf::{
    Encoding, ErrorKind, Model, Quantity, ReadOptions, Structure, TemperatureUnit, ViewOptions,
    structure::DelphiDate,
};

use crate::support::*;

/// Both writers give the stream back, junk in its padding included.
#[track_caller]
fn assert_kept(path: &str, bytes: &[u8]) {
    let file = file(&[(path, bytes)]);
    let mut exact = Vec::new();
    Structure::parse(file.clone().into(), &ReadOptions::new()).unwrap().write(&mut exact).unwrap();
    for output in [exact, written(&parse(&file).unwrap())] {
        assert_eq!(stream(&output, &format!("B/{path}")), bytes);
    }
}

#[test]
fn headers() {
    // The length, the widths of a character and the date, and the offsets of the name, the cell
    // count, the date and the extras.
    let layouts = [
        (272, 1, 8, 83, 99, 181, Some(240)),
        (274, 1, 8, 83, 100, 182, Some(242)),
        (276, 1, 8, 83, 100, 184, Some(244)),
        (280, 1, 8, 83, 100, 184, Some(244)),
        (268, 1, 4, 83, 99, 181, Some(236)),
        (270, 1, 4, 83, 100, 182, Some(238)),
        (272, 1, 4, 83, 100, 184, Some(240)),
        (240, 1, 8, 83, 99, 181, None),
        (242, 1, 8, 83, 100, 182, None),
        (244, 1, 8, 83, 100, 184, None),
        (248, 1, 8, 83, 100, 184, None),
        (448, 2, 8, 163, 195, 357, Some(416)),
        (450, 2, 8, 164, 196, 358, Some(418)),
        (452, 2, 8, 164, 196, 360, Some(420)),
        (456, 2, 8, 164, 196, 360, Some(420)),
    ];
    for (len, width, date_width, name, count, date, extras) in layouts {
        let encoding = if width == 1 { Encoding::WINDOWS_1252 } else { Encoding::UTF_16LE };
        let text = |text| encoding.encode(text).unwrap();
        let mut bytes = vec![0xA5; len];
        put(&mut bytes, 0, text("ADF\0"));
        put(&mut bytes, 80 * width, [7, 8, 9]);
        put(&mut bytes, name, text("sixteen letters."));
        put(&mut bytes, count, [60, 0]);
        put(&mut bytes, count + 2, text("Süd\0"));
        put(&mut bytes, count + 2 + 40 * width, text("2 V\0"));
        match date_width {
            4 => put(&mut bytes, date, [0x00, 0xF9, 0x08, 0x47]),
            _ => put(&mut bytes, date, [0, 0, 0, 0, 0x20, 0x1F, 0xE1, 0x40]),
        }
        put(&mut bytes, date + date_width, words(&Vec::from_iter(100..125)));
        put(&mut bytes, date + date_width + 50, [1]);
        extras.inspect(|&offset| put(&mut bytes, offset, words(&[11, 0].repeat(8))));

        let model = model(&[("Header", &bytes)]);
        let battery = &model.batteries()[0];
        let header = battery.header_record().unwrap();
        let texts = [&header.id, &header.battery_name].map(|own| own.text(Encoding::WINDOWS_1252));
        assert_eq!(texts, ["ADF", "sixteen letters."], "{len}");
        assert_eq!([header.file_type, header.major_version, header.minor_version], [7, 8, 9]);
        assert_eq!((header.cell_count, header.temperature_scale), (60, 1));
        assert_eq!([battery.location().unwrap(), battery.model().unwrap()], ["Süd", "2 V"]);
        assert_eq!(battery.installed(), Some(time("1996-01-01")));
        assert_eq!(header.extras(), extras.map(|_| [11; 8]));
        let fields = dumped(&file(&[("Header", &bytes)]), &ReadOptions::new());
        for (name, value) in [
            ("battery_mode", "100"),
            ("voltage_axis_min", "109"),
            ("internal_resistance_axis_max", "111"),
            ("temperature_axis_min", "124"),
        ] {
            let field = fields.iter().find(|field| field.name() == name).unwrap();
            assert_eq!(field.value(), value, "{name} in {len} bytes");
        }
        assert_kept("Header", &bytes);
    }
}

#[test]
fn the_sets_settle_a_header_that_fits_two_layouts() {
    // Bytes 99 to 101 are 256 cells when packed, and 1 cell when aligned.
    let cells = |set_len| {
        let model = model(&[("Header", &header(256)), ("Data/20240315", &vec![0; set_len])]);
        assert_warns(model.warnings(), &[]);
        model.batteries()[0].cell_count()
    };
    assert_eq!((cells(4649), cells(4648)), (256, 1));
    let mixed = model(&[("Header", &header(60)), ("Data/20240315", &[0; 4645])]);
    assert_warns(mixed.warnings(), &["not as wide"]);
}

#[test]
fn bounds() {
    for stride in [41, 42, 44, 48] {
        let mut bytes = vec![0xA5; 8 * stride];
        for (position, high) in
            [2.5, 450.0, 61.0, 62.0, 63.0, 64.0, 35.0, 1.25_f64].into_iter().enumerate()
        {
            let entry = &mut bytes[position * stride..];
            put(entry, 0, [high, high / 2.0, high / 4.0].map(f64::to_le_bytes).concat());
            put(entry, 24, [255, 1, 2, 0, 3, 4, 5, 2, 5, 0, 0, 0x80, 255, 255, 255, 0x1F]);
            entry[40] = if position == 5 { 0 } else { 255 };
        }
        let model = model(&[("Bounds", &bytes)]);
        let bounds = Vec::from_iter(
            Quantity::ALL.iter().copied().map(|quantity| model.batteries()[0].bound(quantity)),
        );
        let highs = Vec::from_iter(
            bounds.iter().map(|bound| bound.and_then(|bound| bound.high()).unwrap_or(-1.0)),
        );
        assert_eq!(highs, [2.5, 450.0, 61.0, 62.0, 63.0, -1.0, 1.25, 35.0]);
        let voltage = bounds[0].unwrap();
        assert_eq!((voltage.baseline(), voltage.low()), (Some(1.25), Some(0.625)));
        assert_eq!(voltage.high_color().to_string(), "#ff0102");
        assert_eq!(voltage.baseline_color().rgb(), Some([3, 4, 5]));
        assert_eq!((voltage.normal_color().rgb(), voltage.low_color().rgb()), (None, None));
        assert_kept("Bounds", &bytes);
    }
}

#[test]
fn bounds_in_other_units_are_converted_with_a_warning() {
    let mut bytes = vec![0; 328];
    for (offset, high, low) in
        [(0, 2300.0, 0.0), (41, 300.0, 300.0), (246, 95.0, 41.0), (287, 1250.0, 1190.0)]
    {
        put(&mut bytes, offset, [high, 0.0, low].map(f64::to_le_bytes).concat());
        bytes[offset + 40] = 1;
    }
    let model = model(&[("Bounds", &bytes)]);
    assert_warns(model.warnings(), &["mV", "300.0, is not below", "thousandths", "°F"]);
    let limits = |quantity| {
        let bound = model.batteries()[0].bound(quantity).unwrap();
        (bound.low(), bound.high())
    };
    assert_eq!(limits(Quantity::Voltage), (None, Some(2.3)));
    assert_eq!(limits(Quantity::InternalResistance), (None, None));
    assert_eq!(limits(Quantity::SpecificGravity), (Some(1.19), Some(1.25)));
    assert_eq!(limits(Quantity::Temperature), (Some(5.0), Some(35.0)));
}

#[test]
fn swapped_limits_are_void_with_a_warning() {
    let read = |high: f64, low: f64, enabled| {
        let mut bytes = vec![0; 328];
        put(&mut bytes, 246, [high, 0.0, low].map(f64::to_le_bytes).concat());
        bytes[286] = enabled;
        let model = model(&[("Bounds", &bytes)]);
        let bound = model.batteries()[0].bound(Quantity::Temperature);
        (bound.map(|own| (own.low(), own.high())), model.warnings().to_vec())
    };
    let (limits, warnings) = read(5.0, 35.0, 1);
    assert_eq!(limits, Some((None, None)));
    assert_warns(&warnings, &["low limit of temperature, 35.0, is not below the high one, 5.0"]);
    assert_eq!(read(5.0, 35.0, 0), (None, Vec::new()));
    assert_eq!(read(-5.0, 0.0, 1), (Some((None, Some(-5.0))), Vec::new()));
}

#[test]
fn a_bound_is_read_in_the_unit_it_is_set_in() {
    let (mut model, bound) = (model(&[("Header", &header(1))]), adf::Bound::new(5.0, 0.0, 15.0));
    let battery = &mut model.batteries_mut()[0];
    battery.set_bound(Quantity::Temperature, Some(bound)).unwrap();
    assert_eq!(battery.bound(Quantity::Temperature), Some(bound));
    let options = ViewOptions::default().with_temperature_unit(TemperatureUnit::Fahrenheit);
    let shown = battery.bound_with(Quantity::Temperature, &options).unwrap();
    assert_eq!((shown.low(), shown.baseline(), shown.high()), (Some(41.0), None, Some(59.0)));
}

#[test]
fn sets() {
    // The length, and the offsets of the cells and the extras.
    let layouts = [
        (4649, 8, Some(4617)),
        (4650, 8, Some(4618)),
        (4652, 8, Some(4620)),
        (4656, 8, Some(4620)),
        (4645, 4, Some(4613)),
        (4646, 4, Some(4614)),
        (4648, 4, Some(4616)),
        (4617, 8, None),
    ];
    for (len, cells, extras) in layouts {
        let mut bytes = vec![0xFF; len];
        put(&mut bytes, cells, [0; 4608]);
        put(
            &mut bytes,
            cells + 18 * 255,
            words(&[3, 2233, 40_000, 31, 32, 33, 34, 1215, -45_i16 as u16]),
        );
        bytes[cells + 4608] = 2;
        extras.inspect(|&offset| put(&mut bytes, offset, words(&[9, 0].repeat(8))));

        let model = model(&[("Data/20240315", &bytes)]);
        assert_warns(model.warnings(), &[]);
        let set = &model.batteries()[0].readings()[0];
        let last = Vec::from_iter(
            Quantity::ALL
                .iter()
                .copied()
                .map(|quantity| set.values(quantity, &ViewOptions::default())[255]),
        );
        assert_eq!(last, [2.233, 40_000.0, 31.0, 32.0, 33.0, 34.0, 1.215, -4.5].map(Some), "{len}");
        assert_eq!((set.cells()[255].flags(), set.record().temperature_scale), (3, 2));
        assert_eq!(set.record().extras(), extras.map(|_| [9; 8]));
        assert_kept("Data/20240315", &bytes);
    }
}

#[test]
fn sets_with_room_for_another_number_of_cells() {
    for (room, cells) in [(512, 300), (24, 24)] {
        let mut bytes = vec![0; 8 + 18 * room + 33];
        put(&mut bytes, 8 + 18 * (cells - 1) + 2, words(&[2250]));
        let model = model(&[("Header", &header(cells as u16)), ("Data/20240315", &bytes)]);
        assert_warns(model.warnings(), &[&format!("room for {room} cells")]);
        assert_eq!(volts(&model.batteries()[0].readings()[0])[cells - 1..], [Some(2.25)]);
    }
}

#[test]
fn an_unknown_header_or_bounds_is_a_warning() {
    let streams =
        [("Header", &[1; 300][..]), ("Bounds", &[1; 99]), ("Data/45366", &set(&[2250, 0, 2260]))];
    let mut model = model(&streams);
    assert_warns(model.warnings(), &["Header stream has 300 bytes", "Bounds stream has 99 bytes"]);
    assert_eq!(volts(&model.batteries()[0].readings()[0]), [Some(2.25), None, Some(2.26)]);
    assert_fails(model.batteries_mut()[0].set_location("x"), "unknown layout");
    assert_kept("Header", &[1; 300]);
}

#[test]
fn an_unknown_set_is_an_error_that_salvage_gets_past() {
    for len in [0, 4000, 4647, 4700] {
        let file = file(&[("Data/45366", &vec![1; len]), ("Data/45367", &set(&[2250]))]);
        let error = assert_fails(parse(&file), &format!("found {len} (at byte"));
        assert!(error.kind() == ErrorKind::Unsupported && error.is_salvageable());
        let model = salvage(&file).unwrap();
        assert_warns(model.warnings(), &["45366"]);
        assert_eq!(set_names(&model.batteries()[0]), ["45367"]);
    }
}

#[test]
fn the_header_counts_the_cells_if_it_can() {
    let read = |count| model(&[("Header", &header(count)), ("Data/45366", &set(&[2250, 0, 2260]))]);
    for (count, len, warnings) in [
        (4, 4, &[][..]),
        (2, 2, &["beyond the header's 2"]),
        (0, 3, &["claims 0"]),
        (65_535, 3, &["claims 65535"]),
    ] {
        let model = read(count);
        assert_eq!(model.batteries()[0].readings()[0].cells().len(), len);
        assert_warns(model.warnings(), warnings);
    }
}

#[test]
fn delphi_dates() {
    let dates = [
        (2.75, "1900-01-01T18:00:00"),
        (-1.25, "1899-12-29T06:00:00"),
        (0.5, "1899-12-30T12:00:00"),
        (35_065.0, "1996-01-01T00:00:00"),
    ];
    for (days, text) in dates {
        assert_eq!(DelphiDate::from_days(days).to_timestamp(), Some(time(text)));
        assert_eq!(DelphiDate::from_timestamp(time(text)).days(), days);
    }
    assert_eq!(DelphiDate::from_days(728_659.0).to_timestamp(), Some(time("1996-01-01")));
    for days in [0.0, f64::NAN, f64::INFINITY, -1e6, 1e300] {
        assert_eq!(DelphiDate::from_days(days).to_timestamp(), None);
    }
}

#[test]
fn comments() {
    let forms: [&[u8]; 6] = [
        b"24 \xB0C\r\nok",
        b"24 \xB0C\r\nok\0\0",
        b"\x09\0\0\x0024 \xB0C\r\nok",
        b"\xEF\xBB\xBF24 \xC2\xB0C\r\nok",
        b"\xFF\xFE2\x004\0 \0\xB0\0C\0\r\0\n\0o\0k\0",
        b"{\\rtf1\\ansi{\\fonttbl{\\f0 Arial;}}\r\n{\\*\\generator x;}\\fs20 24 \\'b0C\\par\r\n{\\b ok}}\0",
    ];
    for bytes in forms {
        assert_eq!(model(&[("Comments", bytes)]).batteries()[0].comments().unwrap(), "24 °C\nok");
        assert_kept("Comments", bytes);
    }
    let cyrillic = ReadOptions::new().with_encoding("windows-1251".parse().unwrap());
    let model = Model::parse(file(&[("Comments", b"\xE4\xE0")]).into(), &cyrillic).unwrap();
    assert_eq!(model.batteries()[0].comments().unwrap(), "да");
}
