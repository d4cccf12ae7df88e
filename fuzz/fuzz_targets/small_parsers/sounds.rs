//! WAV, and what we read of other sound files before Symphonia gets them.

#[path = "../../../crates/meas-sound/src/codecs/ogg.rs"]
mod ogg;

use meas_core::{Bytes, ReadOptions, Recording};
use meas_fuzz::with_library_panics;
use meas_sound::{Encoded, SoundOptions, read_wav, write_wav};

use crate::{read_all, small_limits};

pub(crate) fn wav(data: &[u8]) {
    let bytes = Bytes::copy_from_slice(data);
    let read = |salvage| with_library_panics(|| read_wav(bytes.clone(), &small_limits(salvage)));
    let sound = match (read(false), read(true)) {
        (Ok(strict), salvaged) => {
            assert_eq!(samples(&strict), samples(&salvaged.unwrap()));
            strict
        }
        (Err(_), Ok(salvaged)) => {
            assert!(!salvaged.warnings().is_empty());
            salvaged
        }
        (Err(_), Err(_)) => return,
    };
    read_all(&sound);
    let mut file = Vec::new();
    if write_wav(&sound, &SoundOptions::default().with_float(true), &mut file).is_ok() {
        let again = read_wav(file.into(), &ReadOptions::new()).unwrap();
        assert_eq!(samples(&again), samples(&sound));
    }
}

/// As a WAV file of floats holds them, with silence for what is no number.
fn samples(sound: &Recording) -> Vec<Vec<f32>> {
    let stored = |value: f64| Some(value as f32).filter(|value| value.is_finite()).unwrap_or(0.0);
    let columns = sound.channels().iter().map(|channel| channel.values().to_vec().unwrap());
    columns.map(|values| values.into_iter().map(stored).collect()).collect()
}

pub(crate) fn ogg_pages(data: &[u8]) {
    if let Some(damage) = ogg::first_damage(data) {
        assert!(ogg::first_damage(&data[..damage.offset().unwrap() as usize]).is_none());
    }
}

/// Tags and the chunks of AIFF. What is known from a file's start stays known.
pub(crate) fn kind(data: &[u8]) {
    assert!(Encoded::of(data).is_some() || Encoded::of(&data[..data.len() / 2]).is_none());
}
