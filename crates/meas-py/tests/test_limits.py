"""Hostile, huge and changing files, laid out here by hand and run under caps on time and memory."""

import json
import signal
import struct
import subprocess
import sys
import time
import uuid
import zlib

import h5py
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")
MB = 1_000_000


def capped(name, most):
    """For `preexec_fn`. RLIMIT_DATA counts the heap and leaves mapped files out."""

    def apply():
        import resource

        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(getattr(resource, name), (most, most))

    return apply


def famos_header(samples, channels=8):
    def key(name, body):
        return f"|{name},1,{len(body)},{body};"

    size, text = 2 * samples, "|CF,2,1,1;" + key("CK", "1,1")
    for n in range(channels):
        text += key("CG", "1,1,1") + key("CD", "0.001,1,1,s,0,0,0") + key("CC", "1,1")
        text += key("CP", f"{n + 1},2,4,16,0,0,1,0")
        text += key("Cb", f"1,0,{n + 1},1,{n * size},{size},0,{size},1,0,0,")
        text += key("CR", "1,0.5,7,1,1,V") + key("CN", f"0,0,0,2,c{n},0,")
    return f"{text}|CS,1,{channels * size + 2},1,".encode()


def write_sparse_famos(path, samples):
    """Every value is 7 but the very last, which is 57."""
    with path.open("wb") as out:
        out.write(famos_header(samples))
        out.seek(16 * samples - 2, 1)
        out.write(struct.pack("<h", 100) + b";")


def pqdif_records(data):
    """The header and the body of each record."""
    link = 0
    while True:
        size, following = struct.unpack_from("<2i", data, link + 36)
        yield data[link : link + 64], data[link + 64 : link + 64 + size]
        if not (link := following):
            return


def with_last_body(path, body):
    *rest, (header, _) = pqdif_records(path.read_bytes())
    return (
        b"".join(map(b"".join, rest))
        + header[:36]
        + struct.pack("<3i", len(body), 0, 0)
        + header[48:]
        + body
    )


def collection(link, entries):
    return (
        struct.pack("<i", entries)
        + (uuid.UUID(int=1).bytes + struct.pack("<4B2i", 1, 0, 0, 0, link, 0)) * entries
    )


def looping_links(testdata):
    return with_last_body(testdata / "pqdif/minimal.pqd", collection(0, 1))


def aliased_links(testdata):
    size = len(collection(0, 2))
    levels = [collection((level + 1) * size, 2) for level in range(31)]
    return with_last_body(testdata / "pqdif/minimal.pqd", b"".join(levels) + collection(0, 0))


def inflation_bomb(testdata):
    packer = zlib.compressobj(9)
    first, following = (
        packer.compress(bytes(1 << 24)) + packer.flush(zlib.Z_FULL_FLUSH) for _ in range(2)
    )
    return with_last_body(testdata / "pqdif/minimal-compressed.pqd", first + following * 255)


def trillion_points(testdata):
    data, increments = (
        (testdata / "pqdif/minimal.pqd").read_bytes(),
        struct.pack("<3d", 1, 4, 0.005),
    )
    assert increments in data
    return data.replace(increments, struct.pack("<3d", 1, 1e12, 0.005))


def chunky(body):
    return b"Relic Chunky\r\n\x1a\0" + struct.pack("<2I", 1, 1) + body


def deep_folders(_):
    return chunky(
        b"".join(
            b"FOLDDEEP" + struct.pack("<3I", 1, 20 * left, 0) for left in reversed(range(100_000))
        )
    )


def patched(name, offset, layout, value):
    def make(testdata):
        data = bytearray((testdata / name).read_bytes())
        struct.pack_into(layout, data, offset(data), value)
        return bytes(data)

    return make


def adf_first_stream_size(data):
    return data.index("Header".encode("utf-16-le")) + 120


def long_texts(kind, size, rows, **options):
    """One text in every row, stored once."""

    def make(_):
        texts = pa.DictionaryArray.from_arrays(pa.array([0] * rows, pa.int8()), ["a" * size])
        table, sink = pa.table({"x": range(rows), "text": texts}), pa.BufferOutputStream()
        if kind == "parquet":
            pq.write_table(table, sink, compression="zstd", write_statistics=False, **options)
        else:
            writer = getattr(pa.ipc, kind)
            with writer(
                sink, table.schema, options=pa.ipc.IpcWriteOptions(compression="zstd")
            ) as out:
                out.write_table(table)
        return sink.getvalue().to_pybytes()

    return make


def understated_gzip_page(_):
    """The first page's header says 2 MB, in as many bytes as the true size took."""
    sink, options = pa.BufferOutputStream(), {"use_dictionary": False, "write_statistics": False}
    pq.write_table(pa.table({"text": ["a" * 280 * MB]}), sink, compression="gzip", **options)
    data = sink.getvalue().to_pybytes()
    assert data[:7] == b"PAR1\x15\x00\x15" and data[12] == 0x15
    return data[:7] + b"\x80\x80\x80\x82\x00" + data[12:]


HOSTILE = {
    "parquet gzip": (understated_gzip_page, "more than its header says"),
    "parquet page": (long_texts("parquet", 280 * MB, 1), "--max-inflated-bytes"),
    "parquet dictionary": (
        long_texts("parquet", MB // 2, 60_000, store_schema=False),
        "--max-inflated-bytes",
    ),
    "arrow file": (long_texts("new_file", 280 * MB, 1), "--max-inflated-bytes"),
    "arrow stream": (long_texts("new_stream", 280 * MB, 1), "--max-inflated-bytes"),
    "arrow dictionary": (long_texts("new_file", MB // 2, 60_000), "--max-inflated-bytes"),
    "looping links": (looping_links, ""),
    "aliased links": (aliased_links, ""),
    "inflation bomb": (inflation_bomb, "--max-inflated-bytes"),
    "trillion points": (trillion_points, "--max-series-length"),
    "deep folders": (deep_folders, "--max-depth"),
    "famos 2^31": (lambda _: famos_header(2**30, 1), "at byte"),
    "famos 2^63": (lambda _: b"|CF,2,1,1;|CK,1,3,1,1;|CS,1,%d,1,;" % 2**63, "at byte"),
    "imc3 2^63": (
        patched("famos/drive_imc3.dat", lambda data: data.index(b"|CH1") + 24, "<Q", 2**63),
        "at byte",
    ),
    "pqdif 2^31": (patched("pqdif/minimal.pqd", lambda _: 64, "<I", 2**31 - 1), "at byte"),
    "chunky 2^31": (lambda _: chunky(b"DATADATA" + struct.pack("<3I", 1, 2**31, 2**31)), "at byte"),
    "aifc 2^31": (
        patched("relic/hum-looped.aifc", lambda data: data.index(b"COMM") + 10, ">I", 2**31),
        "at byte",
    ),
    "adf 2^31": (patched("adf/substation.adf", adf_first_stream_size, "<Q", 2**31), ""),
    "adf 2^63": (patched("adf/substation.adf", adf_first_stream_size, "<Q", 2**63 + 2**31), ""),
}


@pytest.mark.parametrize(("make", "words"), HOSTILE.values(), ids=HOSTILE)
def test_a_hostile_file_is_refused_quickly(cli, testdata, make, words):
    (cli.folder / "hostile").write_bytes(make(testdata))
    done = cli(
        "info",
        "--stats",
        "hostile",
        status=1,
        timeout=10,
        preexec_fn=capped("RLIMIT_AS", 1500 * MB),
    )
    assert done.stderr.startswith("error: hostile: ") and words in done.stderr


def test_four_gigabytes_need_little_heap(cli):
    write_sparse_famos(cli.folder / "huge.dat", 270_000_000)
    small = {"preexec_fn": capped("RLIMIT_DATA", 100 * MB)}
    stats = json.loads(cli("info", "--json", "--stats", "huge.dat", "--threads", 2, **small).stdout)
    assert stats["channels"][7]["stats"]["sum"] == 7 * 270_000_000 + 50
    tail = cli(
        "convert",
        "huge.dat",
        "-o",
        "-",
        "--to",
        "csv",
        "--from",
        269_999.999,
        "--threads",
        2,
        **small,
    )
    assert tail.stdout.endswith(",7.0,57.0\n") and tail.stdout.count("\n") == 2


@pytest.mark.parametrize(
    ("form", "megabytes"),
    [("csv", 100), ("parquet", 256), ("arrow", 100), ("imc3", 100), ("mat", 100), ("hdf5", 100)],
)
def test_exports_stream(cli, form, megabytes):
    write_sparse_famos(cli.folder / "large.dat", 20_000_000)
    cap = capped("RLIMIT_DATA", megabytes * MB)
    cli("convert", "large.dat", "-o", "/dev/null", "--to", form, "--threads", 2, preexec_fn=cap)


def test_excel_streams(cli):
    write_sparse_famos(cli.folder / "large.dat", 500_000)
    cap = capped("RLIMIT_DATA", 100 * MB)
    cli("convert", "large.dat", "-o", "/dev/null", "--to", "xlsx", "--threads", 2, preexec_fn=cap)


def test_a_channel_too_large_for_level_5_streams_to_mat_7_3(cli):
    write_sparse_famos(cli.folder / "large.dat", 135_000_000)
    cap = capped("RLIMIT_DATA", 100 * MB)
    done = cli("convert", "large.dat", "-c", "c7", "-o", "a.mat", "--threads", 2, preexec_fn=cap)
    assert "version 7.3" in done.stderr
    with h5py.File(cli.folder / "a.mat") as file:
        struct = file["c7"]
        assert list(struct["values"][0, -2:]) == [7, 57] and struct["x"][0, -1] == 134_999.999
        assert struct["unit"][:].tobytes().decode("utf-16-le") == "V"
    (cli.folder / "a.mat").unlink()


def test_a_full_disk_leaves_the_old_file(cli, testdata):
    (cli.folder / "out.csv").write_text("old")
    full = capped("RLIMIT_FSIZE", 10_000)
    done = cli(
        "convert",
        testdata / "famos/drive.dat",
        "-o",
        "out.csv",
        "--force",
        status=1,
        preexec_fn=full,
    )
    assert done.stderr.startswith("error: out.csv: ")
    assert [path.read_text() for path in cli.folder.iterdir()] == ["old"]


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_an_interrupt_leaves_the_old_file(cli, name):
    write_sparse_famos(cli.folder / "huge.dat", 250_000_000)
    (cli.folder / "out.csv").write_text("old")
    with subprocess.Popen(
        [cli.binary, "convert", "huge.dat", "-o", "out.csv", "--force"], cwd=cli.folder
    ) as run:
        while not list(cli.folder.glob(".meas-*")):
            assert run.poll() is None
            time.sleep(0.005)
        run.send_signal(getattr(signal, name))
    assert run.returncode != 0 and (cli.folder / "out.csv").read_text() == "old"
    assert name == "SIGKILL" or not list(cli.folder.glob(".meas-*"))


@pytest.mark.parametrize("flags", [[], ["--no-mmap"]])
def test_a_growing_recording_reads_with_salvage(cli, flags):
    header, lengths = famos_header(500_000_000, 1).replace(b"|CK,1,3,1,1;", b"|CK,1,3,1,0;"), []
    with (cli.folder / "running.raw").open("wb", buffering=0) as recording:
        recording.write(header + b"\x02\0" * 200_000)
        for _ in range(3):
            command = [cli.binary, "info", "--json", "--stats", "--salvage", recording.name, *flags]
            with subprocess.Popen(command, stdout=subprocess.PIPE) as run:
                while run.poll() is None:
                    recording.write(b"\x02\0" * 501)
                    time.sleep(0.0002)
                info = json.load(run.stdout)
            (channel,) = info["channels"]
            assert info["warnings"] and channel["stats"]["sum"] == 8 * channel["len"]
            lengths.append(channel["len"])
            recording.write(b"\x02\0")
    assert 200_000 <= lengths[0] < lengths[1] < lengths[2]
