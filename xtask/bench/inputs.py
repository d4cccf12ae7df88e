"""Makes the inputs. The FAMOS files are laid out here, so that meas has no part in them."""

import wave
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

TESTDATA = Path(__file__).resolve().parents[2] / "testdata"
CHANNELS = 8
STEP = 0.001


def scale(channel: int) -> tuple[float, float]:
    """The factor and the offset."""
    return 0.0125 * (channel + 1), -3.0 * channel


def _key(name: str, body: str, version: int = 1) -> str:
    return f"|{name},{version},{len(body)},{body};\r\n"


def _header(channels: list[tuple[float, int, str, str]]) -> bytes:
    """All that comes before the samples, which lie back to back.

    Each channel has its step, its size in bytes, its number format for `CP` and its scale for `CR`.
    """
    keys = [_key("CF", "1", version=2), _key("CK", "1,1"), _key("NO", "0,5,bench,0,")]
    offset = 0
    for channel, (step, size, number_format, scaling) in enumerate(channels):
        keys += [
            _key("CG", "1,1,1"),
            _key("CD", f"{step},1,1,s,0,0,0"),
            _key("NT", "2,3,2026,9,15,0"),
            _key("CC", "1,1"),
            _key("CP", f"{channel + 1},{number_format},0,0,1,0"),
            _key("Cb", f"1,0,{channel + 1},1,{offset},{size},0,{size},1,0,0,"),
            _key("CR", f"{scaling},1,1,V"),
            _key("CN", f"0,0,0,8,ch{channel:06},0,"),
        ]
        offset += size
    return ("".join(keys) + f"|CS,1,{offset + 2},1,").encode()


def famos_header(samples: int, channels: int = CHANNELS) -> bytes:
    """The keys of scaled int16 channels."""
    scalings = ("1,{!r},{!r}".format(*scale(channel)) for channel in range(channels))
    return _header([(STEP, 2 * samples, "2,4,16", scaling) for scaling in scalings])


def noisy_floats(channel: int, samples: int) -> NDArray[np.float32]:
    """A slow swing with noise down to the last digit, so that nothing repeats."""
    noise = np.random.default_rng(channel).normal(0, 1, samples)
    swing = 100 * np.sin(np.arange(samples) * 1e-4 * (channel + 1))
    return np.asarray(swing + noise, dtype=np.float32)


def write_float_famos(path: Path, channels: list[tuple[float, NDArray[np.float32]]]) -> None:
    """Each channel has its step and its values."""
    with path.open("wb") as out:
        out.write(_header([(step, values.nbytes, "4,7,32", "0,1,0") for step, values in channels]))
        for _, values in channels:
            out.write(values.astype("<f4").tobytes())
        out.write(b";")


def _signal(channel: int, samples: int) -> NDArray[np.int16]:
    """A slow swing over most of the range, with noise, as a sensor gives."""
    noise = np.random.default_rng(channel).normal(0, 300, samples)
    swing = 20000 * np.sin(np.arange(samples) * 1e-4 * (channel + 1))
    return np.asarray(swing + noise, dtype=np.int16)


def write_famos(path: Path, samples: int) -> None:
    with path.open("wb") as out:
        out.write(famos_header(samples))
        for channel in range(CHANNELS):
            out.write(_signal(channel, samples).astype("<i2").tobytes())
        out.write(b";")


def write_sparse_famos(path: Path, samples: int) -> None:
    """Like `write_famos` with all samples 0, which takes no room on most file systems."""
    with path.open("wb") as out:
        out.write(famos_header(samples))
        out.seek(2 * CHANNELS * samples, 1)
        out.write(b";")


def write_music(path: Path, seconds: int = 72) -> None:
    """Stereo chords with many overtones over soft noise, which fill the codec's frames as music does."""
    random = np.random.default_rng(0)
    time = np.arange(44100) / 44100

    def chord() -> NDArray[np.float64]:
        notes = 110 * 2 ** (random.integers(0, 36, 4) / 12)
        tones = np.sum(
            [np.sin(2 * np.pi * f * k * time) / k for f in notes for k in range(1, 12)], axis=0
        )
        return np.asarray(2500 * tones * np.exp(-2 * time) + random.normal(0, 150, time.size))

    sound = np.stack([np.concatenate([chord() for _ in range(seconds)]) for _ in range(2)], axis=1)
    with wave.open(str(path), "wb") as out:
        out.setparams((2, 2, 44100, 0, "NONE", ""))
        out.writeframes(sound.astype("<i2").tobytes())
