//! The fields of every known key, in order. Parser, writer and dump all work from these tables.

use self::Kind::*;

/// How a field is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A whole number in decimal.
    Int,
    /// A number in decimal.
    Real,
    /// Whatever stands before the next comma.
    Word,
    /// A byte count in decimal, a comma and the bytes.
    Text,
    /// The bytes up to the end of the key.
    Rest,
    /// As many bytes as the named field says.
    SizedBy(&'static str),
    /// One sample of the key's number format.
    Sample,
    /// A little-endian integer of this many bytes.
    Unsigned(usize),
    Signed(usize),
    F64,
    /// A byte count of this width, and the bytes.
    Str(usize),
    /// This many bytes.
    Fixed(usize),
    /// The bytes up to the place that the footer names.
    SampleArea,
    /// As many bytes as the key's `bytes` fields add up to.
    Payloads,
    /// This many bytes for each channel of the file.
    PerChannel(usize),
    /// These fields, as often as the key's `count` says.
    Repeat(&'static [Spec]),
}

const U8: Kind = Unsigned(1);
const U16: Kind = Unsigned(2);
const U32: Kind = Unsigned(4);
const U64: Kind = Unsigned(8);
const STR16: Kind = Str(2);
const STR32: Kind = Str(4);

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Spec {
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
}

#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) name: [u8; 2],
    pub(crate) version: u32,
    pub(crate) title: &'static str,
    pub(crate) specs: &'static [Spec],
}

macro_rules! specs {
    ($($field:ident: $kind:expr),* $(,)?) => {
        &[$(Spec { name: stringify!($field), kind: $kind }),*]
    };
}

macro_rules! layouts {
    ($($name:literal $version:literal $title:literal { $($fields:tt)* })*) => {
        &[$(Layout { name: *$name, version: $version, title: $title, specs: specs!($($fields)*) }),*]
    };
}

/// The body of a key that is unknown or cannot be split.
pub(crate) static OPAQUE: &[Spec] = specs!(body: Rest);
/// What a known key holds after its last known field.
pub(crate) static EXTRA: Spec = Spec { name: "extra", kind: Rest };
/// The samples that follow a place where an edit cut or added some, so that none are copied.
pub(crate) static MORE_DATA: Spec = Spec { name: "more_data", kind: Rest };

pub(crate) static FORMAT_2: &[Layout] = layouts! {
    b"CG" 1 "field" { components: Int, field_type: Int, dimension: Int }
    b"CD" 1 "x axis" {
        dx: Real, calibrated: Int, unit: Text, reduction: Int, multi_event: Int, sort_buffers: Int
    }
    b"CD" 2 "x axis" {
        dx: Real, calibrated: Int, unit: Text, reduction: Int, multi_event: Int, sort_buffers: Int,
        x0: Real, pretrigger_use: Int
    }
    b"NT" 1 "trigger time" { day: Int, month: Int, year: Int, hour: Int, minute: Int, second: Real }
    b"NT" 2 "trigger time" {
        day: Int, month: Int, year: Int, hour: Int, minute: Int, second: Real, zone: Int,
        summer_time: Int
    }
    b"CC" 1 "component" { role: Int, kind: Int }
    b"CP" 1 "packing" {
        buffer: Int, bytes: Int, format: Int, significant_bits: Int, mask: Int, offset: Int,
        run: Int, gap: Int
    }
    b"Cb" 1 "buffers" {
        count: Int, user_info_bytes: Int,
        buffers: Repeat(specs!(
            buffer: Int, samples_key: Int, start: Int, size: Int, first: Int, filled: Int,
            new_event: Int, x0: Real, add_time: Real, user_info: SizedBy("user_info_bytes")
        ))
    }
    b"CR" 1 "scale" { transform: Int, factor: Real, offset: Real, calibrated: Int, unit: Text }
    b"CN" 1 "name" { group: Int, reserved: Int, bit: Int, name: Text, comment: Text }
    b"ND" 1 "display" { red: Int, green: Int, blue: Int, y_min: Real, y_max: Real }
    b"Np" 1 "properties" { list: Rest }
    b"CS" 1 "samples" { index: Int, data: Rest }
    b"CS" 2 "samples" { index: Int, compression: Int, data_length: Int, data: Rest }
    b"CF" 2 "format" { processor: Int }
    b"CK" 1 "state" { reserved: Int, closed: Int }
    b"NO" 1 "origin" { computed: Int, producer: Text, comment: Text }
    b"NL" 1 "language" { code_page: Int, language: Word }
    b"CB" 1 "group" { index: Int, name: Text, comment: Text }
    b"CT" 1 "text" { group: Int, name: Text, content: Text, comment: Text }
    b"CT" 2 "text array" {
        group: Int, name: Text, count: Int, texts: Repeat(specs!(content: Text)), comment: Text
    }
    b"CI" 1 "single value" {
        group: Int, format: Int, name: Text, value: Sample, unit: Text, comment: Text, time: F64
    }
    b"CZ" 1 "z axis" {
        dz: Real, dz_calibrated: Int, z0: Real, z0_calibrated: Int, unit: Text, segment_length: Int
    }
    b"Cv" 1 "events" {
        list: Int, first: Int, run: Int, gap: Int, events: Int, listed_time: Int, listed_axes: Int,
        listed_scale_1: Int, listed_scale_2: Int
    }
    b"CV" 1 "event list" { index: Int, events: Int, entries: Rest }
    b"Ca" 1 "reference increment" { increment: Int, reserved: Int }
    b"NU" 1 "user data" { identifier: Text, data: Rest }
    b"NE" 1 "extraction rules" { data: Rest }
    b"Nv" 1 "program version" { list: Rest }
};

const CHUNKS: Kind = Repeat(specs!(channel: U32, bytes: U32));

/// Inside an index, `RC5` has no payloads.
pub(crate) static INDEXED_CHUNKS: &[Spec] = specs!(count: U32, chunks: CHUNKS);

pub(crate) static IMC3: &[Layout] = layouts! {
    b"RC" 5 "chunks" { count: U32, chunks: CHUNKS, payloads: Payloads }
    b"CC" 1 "channel" {
        index: U32, dx: F64, x0: F64, group: U32, chunk_bytes: U32, flags: U8, pretrigger_use: U8,
        field_type: U8, reserved: U8, unit: STR16
    }
    b"CM" 1 "component" {
        format: U8, significant_bits: U8, reserved: U16, factor: F64, offset: F64, unit: STR16
    }
    b"CH" 1 "extent" {
        envelope_reduction: U32, time: F64, effective_bytes: U64, stored_bytes: U64,
        envelope_bytes: U64
    }
    b"CH" 2 "extent" {
        envelope_reduction: U32, time: Fixed(8), effective_bytes: U64, stored_bytes: U64,
        envelope_bytes: U64
    }
    b"CN" 1 "name" { bit: U8, name: STR16, comment: STR16 }
    b"Cw" 1 "events" { events: U32, flags: U32 }
    b"CZ" 1 "z axis" { reserved: U32, dz: F64, z0: F64, segment_length: U64, unit: STR16 }
    b"CD" 1 "display" { fixed_color: U8, red: U8, green: U8, blue: U8, y_min: F64, y_max: F64 }
    b"CP" 1 "properties" {
        channel: U32, bit: U16, count: U16,
        properties: Repeat(specs!(flags: U8, kind: U8, name: STR16, value: STR32))
    }
    b"CB" 1 "header" {
        magic_1: U32, magic_2: U32, variant: U8, checksum: U8, unicode: U8, compression: U8,
        zone: Signed(2), summer_time: U16, major: U16, minor: U16
    }
    b"CL" 1 "language" { code_page: U16, language: U16 }
    b"CO" 1 "origin" { producer: STR16, comment: STR16 }
    b"Cd" 1 "program" {
        version: Fixed(16), platform: Fixed(4), build: Fixed(8), program: U16, language: U16
    }
    b"CA" 1 "counts" { groups: U32, names: U32, channels: U32, texts: U32, values: U32 }
    b"CG" 1 "group" { index: U32, name: STR16, comment: STR16 }
    b"Ct" 1 "text" { group: U32, name: STR16, comment: STR16, content: STR32 }
    b"CT" 1 "text array" {
        group: U32, count: U32, name: STR16, comment: STR16, texts: Repeat(specs!(content: STR32))
    }
    b"CV" 1 "single value" {
        group: U32, time: F64, value: Fixed(8), format: U8, name: STR16, comment: STR16, unit: STR16
    }
    b"RR" 1 "start of samples" {}
    b"RN" 1 "samples" { data: SampleArea }
    b"RT" 1 "trigger" {
        count: U32, nanoseconds: U64,
        channels: Repeat(specs!(pretrigger: F64, channel: U32, envelope_delay: Signed(4)))
    }
    b"Ri" 1 "index" { stretch: U32, entries: U32 }
    b"RE" 1 "end of samples" {}
    b"CS" 1 "summary" { stretch: U32, indexes: U64, totals: PerChannel(40) }
    b"CJ" 1 "footer" { magic_1: U32, samples_end: U64, magic_2: U32, size: U32, reserved: U32 }
    b"CE" 1 "end" {}
};

pub(crate) fn find(
    table: &'static [Layout],
    name: [u8; 2],
    version: u32,
) -> Option<&'static Layout> {
    table.iter().find(|layout| layout.name == name && layout.version == version)
}
