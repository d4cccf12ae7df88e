"""vgmstream, the decoder that modders use, must hear in our files what we hear."""

import ctypes.util
import os
import subprocess
import sys
import wave

import numpy as np
import pytest

pytestmark = pytest.mark.skipif(
    sys.platform != "linux", reason="pyvgmstream is installed on Linux only"
)

RATE = 44100
DECODE = """
import sys
import pyvgmstream as peer
config = peer.DecodeConfig(sample_format=peer.SampleFormat.PCM16, ignore_loop=True)
peer.decode_to_wav_file(sys.argv[1], sys.argv[2], config=config)
"""


@pytest.fixture(autouse=True)
def vorbis(require):
    require(ctypes.util.find_library("vorbisfile"), "libvorbisfile")


def samples_of(path):
    with wave.open(str(path)) as file:
        assert (file.getsampwidth(), file.getframerate()) == (2, RATE)
        samples = np.frombuffer(file.readframes(file.getnframes()), "<i2")
        return samples.reshape(-1, file.getnchannels()).astype(int)


def assert_both_decode_alike(cli, path):
    cli("convert", path, "-o", "ours.wav")
    # Its extension module uses libvorbisfile without naming it.
    environment = {**os.environ, "LD_PRELOAD": "libvorbisfile.so.3"}
    subprocess.run(
        [sys.executable, "-c", DECODE, path, "peer.wav"],
        cwd=cli.folder,
        env=environment,
        check=True,
    )
    ours, peer = samples_of(cli.folder / "ours.wav"), samples_of(cli.folder / "peer.wav")
    assert ours.shape == peer.shape
    assert np.abs(ours).max() > 1000
    assert np.abs(ours - peer).max() <= 1


def hard_sounds():
    """Noise that fills every band and position, then clicks, silence, a square wave and a sweep."""
    time = np.arange(RATE // 4) / RATE
    noise = np.random.default_rng(5).uniform(-1, 1, time.size)
    clicks = np.arange(time.size) % 1777 == 0
    square = np.sign(np.sin(2 * np.pi * 440 * time))
    sweep = np.sin(2 * np.pi * 44000 * time**2)
    left = np.concatenate([noise, noise / 30, noise / 600, clicks, 0 * time, square, sweep])
    return (32767 * np.column_stack([left, left[::-1]])).astype("<i2")


@pytest.mark.parametrize("name", ["fanfare.fda", "beep-mono-256.fda", "hum-looped.aifc"])
def test_samples(cli, testdata, name):
    assert_both_decode_alike(cli, testdata / "relic" / name)


@pytest.mark.parametrize(
    ("name", "container"), [("fanfare.fda", "aifc"), ("hum-looped.aifc", "fda")]
)
def test_a_changed_container(cli, testdata, name, container):
    cli("convert", testdata / "relic" / name, "--to", container, "-o", "moved.fda")
    assert_both_decode_alike(cli, "moved.fda")


@pytest.mark.parametrize("container", ["fda", "aifc"])
@pytest.mark.parametrize("bitrate", [256, 384, 512, 1000, 1024, 2048])
def test_hard_sounds(cli, container, bitrate):
    with wave.open(str(cli.folder / "hard.wav"), "wb") as file:
        file.setparams((2, 2, RATE, 0, "NONE", ""))
        file.writeframes(hard_sounds().tobytes())
    cli("convert", "hard.wav", "--to", container, "--bitrate", bitrate, "-o", "hard.fda")
    assert_both_decode_alike(cli, "hard.fda")
