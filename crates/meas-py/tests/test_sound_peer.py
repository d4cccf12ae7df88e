"""ffmpeg must hear in FLAC, MP3, Ogg, AIFF and compressed WAV what we hear."""

import json
import shutil
import subprocess
import wave

import numpy as np
import pytest

RATE = 44100
LENGTH = 30_001
STEP_OF_16_BITS = 2**-15

# The file's name, how ffmpeg makes it, and by how much the two decodings may differ.
KINDS = [
    ("16.flac", "-sample_fmt s16", 0),
    ("24.flac", "-sample_fmt s32 -af volume=0.9", 0),
    ("flac.ogg", "-c:a flac", 0),
    ("constant.mp3", "-b:a 128k", 1e-5),
    ("variable.mp3", "-q:a 4 -write_id3v1 1 -metadata title=Fanfare", 1e-5),
    ("22k.mp3", "-ar 22050 -id3v2_version 0", 1e-5),
    ("8k.mp3", "-ar 8000", 1e-5),
    ("bare.mp3", "-q:a 4 -write_xing 0", 1e-5),
    ("vorbis.ogg", "-c:a libvorbis", 1e-5),
    ("8.aiff", "-c:a pcm_s8", 0),
    ("16.aiff", "-c:a pcm_s16be", 0),
    ("24.aiff", "-c:a pcm_s24be -af volume=0.9", 0),
    ("swapped.aifc", "-c:a pcm_s16le", 0),
    ("float.aifc", "-c:a pcm_f32be", 0),
    ("mu-law.aifc", "-c:a pcm_mulaw", 0),
    ("mu-law.wav", "-c:a pcm_mulaw", 0),
    ("a-law.wav", "-c:a pcm_alaw", 0),
    ("microsoft.wav", "-c:a adpcm_ms", 0),
    ("ima.wav", "-c:a adpcm_ima_wav", 0),
]


@pytest.fixture(autouse=True)
def installed(require):
    require(shutil.which("ffmpeg"), "ffmpeg")


def ffmpeg(cli, arguments):
    command = ["ffmpeg", "-v", "error", "-nostdin", *arguments.split()]
    return subprocess.run(command, cwd=cli.folder, check=True, stdout=subprocess.PIPE).stdout


def source(channels, length=LENGTH):
    """Silence and then sweeps, which match themselves at no shift but 0."""
    time = np.arange(length)[:, None] / RATE
    sweeps = np.sin(2 * np.pi * (200 + 900 * time) * time * np.arange(1, channels + 1))
    return np.round(16000 * sweeps * (time > 0.1)) * STEP_OF_16_BITS


def make(cli, name, arguments="", channels=2, length=LENGTH):
    with wave.open(str(cli.folder / "source.wav"), "wb") as file:
        file.setparams((channels, 2, RATE, 0, "NONE", ""))
        file.writeframes((source(channels, length) / STEP_OF_16_BITS).astype("<i2").tobytes())
    ffmpeg(cli, f"-i source.wav {arguments} {name}")
    return cli.folder / name


def ours(cli, name, *flags):
    """The samples, and the warnings."""
    done = cli("convert", name, "--float", "--force", "-o", "ours.wav", *flags)
    file = (cli.folder / "ours.wav").read_bytes()
    samples = np.frombuffer(file[file.index(b"data") + 8 :], "<f4")
    return samples.reshape(-1, file[22]), done.stderr


@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize(("name", "arguments", "tolerance"), KINDS)
def test_both_decode_alike(cli, name, arguments, tolerance, channels):
    make(cli, name, arguments, channels)
    samples, warnings = ours(cli, name)
    peer = np.frombuffer(ffmpeg(cli, f"-i {name} -f f32le -"), "<f4").reshape(-1, channels)
    # ffmpeg may end Vorbis a short block early. The length is checked against the source below.
    assert len(samples) - len(peer) in ((0, 128) if name == "vorbis.ogg" else (0,))
    assert np.abs(samples[: len(peer)] - peer).max() <= tolerance
    assert not np.signbit(samples[samples == 0]).any()
    assert ("warning" in warnings) == (name == "bare.mp3")


@pytest.mark.parametrize("name", ["a.mp3", "a.ogg", "a.flac"])
def test_the_sound_keeps_its_place_and_length(cli, name):
    make(cli, name)
    samples, expected = ours(cli, name)[0], source(2)
    assert samples.shape == expected.shape
    errors = [np.square(np.roll(samples, shift, 0) - expected).sum() for shift in (-1, 0, 1)]
    assert errors[1] < min(errors[0], errors[2], np.square(expected).sum() / 100)


@pytest.mark.parametrize("name", ["a.mp3", "a.ogg", "a.flac", "a.aiff"])
def test_a_cut_file_is_an_error_or_a_correct_part(cli, name):
    path = make(cli, name, length=3 * RATE)
    whole, _ = ours(cli, name)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 4])
    assert "--salvage" in cli("convert", name, "-o", "cut.wav", status=1).stderr
    part, warnings = ours(cli, name, "--salvage")
    assert len(whole) / 4 < len(part) < len(whole)
    assert np.array_equal(part, whole[: len(part)])
    assert "warning" in warnings


@pytest.mark.parametrize("name", ["a.mp3", "a.ogg", "a.flac"])
def test_a_hole_is_an_error(cli, name):
    path = make(cli, name, length=4 * RATE)
    file = bytearray(path.read_bytes())
    file[len(file) // 2 : len(file) // 2 + 2000] = bytes(2000)
    path.write_bytes(file)
    assert "--salvage" in cli("convert", name, "-o", "hole.wav", status=1).stderr
    samples, warnings = ours(cli, name, "--salvage")
    assert "warning" in warnings
    if name == "a.flac":
        assert np.array_equal(samples[-RATE:], source(2, 4 * RATE)[3 * RATE :])
        assert len(samples) == 4 * RATE


@pytest.mark.parametrize("name", ["a.mp3", "a.ogg"])
def test_files_that_were_joined_are_read_to_the_end(cli, name):
    first, second = make(cli, name), make(cli, "b" + name)
    first.write_bytes(first.read_bytes() + second.read_bytes())
    assert len(ours(cli, name)[0]) >= 2 * LENGTH


def test_more_than_fits_in_memory_is_spooled(cli):
    make(cli, "long.flac", length=1_100_000)
    assert np.array_equal(ours(cli, "long.flac")[0], source(2, 1_100_000))


@pytest.mark.parametrize("limit", ["--max-series-length", "--max-inflated-bytes"])
@pytest.mark.parametrize(("name", "arguments"), [("a.flac", ""), ("a.wav", "-c:a adpcm_ms")])
def test_the_limits_hold(cli, name, arguments, limit):
    make(cli, name, arguments)
    assert limit in cli("info", name, limit, 20_000, status=1).stderr


def test_another_codec_is_named(cli):
    make(cli, "opus.ogg", "-c:a libopus")
    assert "found Opus" in cli("info", "opus.ogg", status=1).stderr


def test_a_folder_of_music_becomes_effects(cli):
    (cli.folder / "in").mkdir()
    (cli.folder / "out").mkdir()
    for name in ["a.mp3", "b.ogg", "c.flac", "d.aiff"]:
        make(cli, f"in/{name}", "-ar 48000")
    cli("convert", "in", "--mono", "--to", "aifc", "-o", "out")
    expected = source(2).mean(axis=1)
    for name in "abcd":
        assert json.loads(cli("info", "--json", f"out/{name}.aifc").stdout)["format"] == "aifc"
        (samples,) = ours(cli, f"out/{name}.aifc")[0].T
        noise = samples[512 : 512 + LENGTH] - expected
        assert np.square(noise).sum() < np.square(expected).sum() / 30
