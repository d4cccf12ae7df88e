//! What the fuzzers do with each input. Any panic is a find.

use relic_chunky::{
    Builder, Bytes, Container, Decoder, Limit, Limits, Model, ReadOptions, Sound, Structure, dump,
};

fn strict_and_salvaging() -> [ReadOptions; 2] {
    let limits = (Limits::default().with(Limit::Depth, 16))
        .with(Limit::Elements, 500)
        .with(Limit::SeriesLength, 1 << 16);
    [false, true]
        .map(|salvage| ReadOptions::new().with_limits(limits.clone()).with_salvage(salvage))
}

/// Any bytes as a tree of chunks.
pub(crate) fn chunky(data: &[u8]) {
    let bytes = Bytes::copy_from_slice(data);
    for options in strict_and_salvaging() {
        let dumped = dump(&bytes, &options, &mut |_| {});
        let parsed = Structure::parse(bytes.clone(), &options);
        assert_eq!(dumped.is_ok(), parsed.is_ok());
        let Ok(mut structure) = parsed else { continue };

        let mut written = Vec::new();
        structure.write(&mut written).unwrap();
        assert!(written == data || options.salvage() && !structure.warnings().is_empty());
        let strict = options.with_salvage(false);
        assert_eq!(Structure::parse(written.into(), &strict).unwrap(), structure);

        let original = structure.clone();
        let Ok(body) = structure.chunk_body("[0]") else { continue };
        structure.replace_chunk_body("[0]", body).unwrap();
        let first = structure.remove("[0]").unwrap();
        structure.insert("", 0, first).unwrap();
        assert_eq!(structure, original);
    }
}

/// Any bytes as FDA or AIFF-C.
pub(crate) fn sound(data: &[u8]) {
    for options in strict_and_salvaging() {
        let Ok(model) = Model::parse(Bytes::copy_from_slice(data), &options) else { continue };
        let values = samples(&model);
        assert!(values.is_some() || !options.salvage());

        // A rebuild adds the chunk FVER where that was missing.
        let roomy =
            options.clone().with_limits(options.limits().clone().with(Limit::Elements, 501));
        let rebuilt = reread(&model, &roomy);
        match model.difference(&rebuilt) {
            Ok(difference) => assert_eq!((difference, values.is_some()), (None, true)),
            Err(_) => assert!(values.is_none()),
        }
        let other =
            if model.container() == Container::Fda { Container::Aifc } else { Container::Fda };
        if let Ok((moved, _)) = model.clone().into_container(other) {
            let moved = reread(&moved, &roomy);
            assert_eq!(samples(&moved), values);
            assert_eq!(moved.sound().unwrap().loop_range(), model.sound().unwrap().loop_range());
        }
    }
}

/// A byte for the frame size, a byte of flags, and frames. They are decoded, and encoded again.
pub(crate) fn codec(data: &[u8]) {
    let [size, flags, frames @ ..] = data else { return };
    let (frame_bytes, channels) = (usize::from(*size) + 2, usize::from(flags & 1) + 1);
    let frames =
        &frames[..(frames.len() / (frame_bytes * channels)).min(70) * frame_bytes * channels];
    let frames = Bytes::copy_from_slice(frames);
    let mut sound = Sound::from_frames(channels as u32, 8 * frame_bytes as u32, frames).unwrap();
    sound.set_codec_rate(11_025 << (flags >> 1 & 3));
    let [strict, salvaging] = strict_and_salvaging();
    let built = Builder::from_sound(sound).build().unwrap();
    let model = reread(&built, &salvaging);
    let values = samples(&model).unwrap();
    assert_eq!(samples(&built), model.warnings().is_empty().then(|| values.clone()));

    // What a jump gives is right, or else an error.
    let start = values[0].len() * usize::from(flags >> 3) / 32;
    for (model, may_fail) in [(&model, false), (&built, true)] {
        let mut decoder = Decoder::new(model.sound().unwrap());
        decoder.seek(start as u64);
        let mut part = [0.0; 1200];
        let Ok(count) = decoder.read_f32(&mut part).inspect_err(|_| assert!(may_fail)) else {
            continue;
        };
        for (index, sample) in part[..count].iter().enumerate() {
            assert_eq!(*sample, values[index % channels][start + index / channels]);
        }
    }

    let encoder =
        relic_chunky::Encoder::new().with_block_bitrate((8 * frame_bytes as u32).clamp(256, 2048));
    let excerpt = &values[0][..values[0].len().min(2048)];
    let encoded = Builder::from_sound(encoder.encode(&[excerpt.into()]).unwrap()).build().unwrap();
    assert!(samples(&reread(&encoded, &strict)).is_some());
}

fn reread(model: &Model, options: &ReadOptions) -> Model {
    let mut written = Vec::new();
    model.write(&mut written).unwrap();
    Model::parse(written.into(), options).unwrap()
}

fn samples(model: &Model) -> Option<Vec<Vec<f32>>> {
    let recording = model.recording().unwrap();
    recording.channels().iter().map(|channel| channel.values().to_stored_vec().ok()).collect()
}
