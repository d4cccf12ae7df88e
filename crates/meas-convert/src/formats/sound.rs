//! WAV, other sound files, and Relic's files.

use meas_core::{Bytes, Error, Hint, Result, Setting, Warning};
use meas_formats::{
    File, Format, Model,
    relic_chunky::{self, Container},
};
use meas_sound::Encoded;

use super::{
    entry::{Entry, Reader, Role, Scan, Writer, has_extension},
    plan::Plan,
    request::Request,
};
use crate::input::{Input, InputOptions};

const SOUND_READER: Reader =
    Reader { scan: Scan::Signature, role: Role::Sound, settings: &[], ..Reader::NATIVE };

pub(super) const WAV: Entry = Entry {
    name: "wav",
    title: "WAV",
    extensions: &["wav"],
    reader: Some(Reader {
        has_signature: meas_sound::is_wav,
        read: |name, bytes, options| {
            let recording = meas_sound::read_wav(bytes, options.formats().read())?;
            Ok(Input::from_recording(name, "wav", recording))
        },
        ..SOUND_READER
    }),
    writer: Some(Writer {
        holds_variables: false,
        settings: &[Setting::Gain, Setting::Float, Setting::Mono],
        ..Writer::new(plan_wav)
    }),
};

macro_rules! encoded {
    ($kind:ident, $name:literal, $title:literal, $extensions:expr) => {
        Entry {
            name: $name,
            title: $title,
            extensions: &$extensions,
            reader: Some(Reader {
                has_signature: |prefix| Encoded::of(prefix) == Some(Encoded::$kind),
                read: |name, bytes, options| read_encoded(name, $name, bytes, options),
                ..SOUND_READER
            }),
            writer: None,
        }
    };
}

pub(super) const FLAC: Entry = encoded!(Flac, "flac", "FLAC", ["flac"]);
pub(super) const MP3: Entry = encoded!(Mp3, "mp3", "MP3", ["mp3"]);
pub(super) const OGG: Entry = encoded!(Ogg, "ogg", "Ogg Vorbis", ["ogg", "oga"]);
pub(super) const AIFF: Entry = encoded!(Aiff, "aiff", "AIFF", ["aiff", "aif"]);

fn read_encoded(
    name: &str,
    format: &'static str,
    bytes: Bytes,
    options: &InputOptions,
) -> Result<Input> {
    let recording = meas_sound::read_encoded(bytes, options.formats().read())?;
    Ok(Input::from_recording(name, format, recording))
}

/// `relic_chunky::sniff` takes the whole AIFF family.
fn is_relic(prefix: &[u8]) -> bool {
    relic_chunky::sniff(prefix) && Encoded::of(prefix).is_none()
}

/// A game's textures and models begin as its sounds do.
const CHUNKY_READER: Reader =
    Reader { has_signature: is_relic, scan: Scan::Extension, ..Reader::NATIVE };

const FDA_WRITER: Writer = Writer {
    holds_variables: false,
    made_from: Some(Role::Sound),
    settings: &[Setting::Gain, Setting::Bitrate, Setting::Mono, Setting::UserName],
    ..Writer::new(|request| plan_relic(request, Format::Fda, Container::Fda))
};

pub(super) const FDA: Entry = Entry {
    name: "fda",
    title: "FDA",
    extensions: &["fda"],
    reader: Some(CHUNKY_READER),
    writer: Some(FDA_WRITER),
};

pub(super) const AIFC: Entry = Entry {
    name: "aifc",
    title: "AIFF-C",
    extensions: &["aifc", "aifr", "fda"],
    reader: Some(Reader {
        has_signature: |prefix| prefix.starts_with(b"FORM") && is_relic(prefix),
        // Plain AIFF-C has the same extension.
        is_own: Some(|_, prefix| Encoded::of(prefix).is_none()),
        ..Reader::NATIVE
    }),
    writer: Some(Writer {
        plan: |request| plan_relic(request, Format::Aifc, Container::Aifc),
        ..FDA_WRITER
    }),
};

pub(super) const CHUNKY: Entry = Entry {
    name: "chunky",
    title: "Relic Chunky",
    extensions: &[],
    reader: Some(Reader {
        refusal: Some("this Chunky file holds no sound; a dump lists its chunks"),
        ..CHUNKY_READER
    }),
    writer: Some(Writer::new(|request| {
        let copy = request.copy(Format::Chunky);
        copy.ok_or_else(|| Error::invalid("this file has no channels to choose from"))
    })),
};

fn plan_wav<'a>(request: &'a Request<'a>) -> Result<Plan<'a>> {
    let options = &request.options.sound;
    Ok(Plan::single(|out, _| meas_sound::write_wav(request.recording(), options, out)))
}

fn plan_relic<'a>(
    request: &'a Request<'a>,
    format: Format,
    container: Container,
) -> Result<Plan<'a>> {
    let mut plan = copy_or_encode(request, format, container)?;
    // Two games give this extension to files that the other cannot play.
    if has_extension(request.output, &["fda"]) {
        let (game, other, effect) = match container {
            Container::Aifc => ("Homeworld 2", "fda", "writes Dawn of War's"),
            _ => ("Dawn of War", "aifc", "writes Homeworld 2's"),
        };
        let note = Warning::new(format!("this .fda has the container of {game}"));
        plan.notes.push(note.with_hint(Hint::Use(Setting::To, other.into(), effect)));
    }
    Ok(plan)
}

fn copy_or_encode<'a>(
    request: &'a Request<'a>,
    format: Format,
    container: Container,
) -> Result<Plan<'a>> {
    let options = &request.options.sound;
    if let Some(Model::Relic(model)) = request.whole_file().map(File::model)
        && !options.changes_frames(request.recording().channels().len())
    {
        let unused = options.sets_burn_info().then(|| {
            Warning::new("the burn info is set only when the sound is encoded, as with a bitrate")
        });
        if let Some(copy) = request.copy(format) {
            return Ok(copy.with_warnings(unused));
        }
        let (model, warnings) = model.clone().into_container(container)?;
        let plan = Plan::plain(move |out| model.write(out));
        return Ok(plan.with_warnings(unused).with_warnings(warnings));
    }
    let options = options.clone().with_limits(request.read.formats().read().limits().clone());
    Ok(Plan::single(move |out, _| {
        let (model, warnings) = meas_sound::encode(request.recording(), container, &options)?;
        model.write(out).map(|()| warnings)
    }))
}
