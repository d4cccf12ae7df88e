"""The examples of the Python manual run, and the declared types are those of the package."""

import doctest
import inspect
import re
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest

import meas
from meas._options import ConvertOptions

ROOT = Path(__file__).resolve().parents[3]
MANUAL = (ROOT / "docs/python.md").read_text(encoding="utf-8")


@pytest.mark.filterwarnings("error::meas.FileWarning")
def test_the_examples_of_the_manual(tmp_path, testdata, monkeypatch):
    shutil.copytree(testdata, tmp_path / "testdata")
    monkeypatch.chdir(tmp_path)
    sessions = "\n".join(re.findall(r"```pycon\n(.*?)```", MANUAL, re.DOTALL))
    for text in (sessions, inspect.getdoc(meas)):
        examples = doctest.DocTestParser().get_doctest(text, {}, "example", None, 0)
        failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
        assert attempted > 0 and failed == 0


@pytest.mark.filterwarnings("ignore::meas.FileWarning")
def test_the_examples_of_the_first_release(tmp_path, testdata, monkeypatch):
    shutil.copytree(testdata, tmp_path / "testdata")
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testfile("released_examples.txt", optionflags=doctest.ELLIPSIS)
    assert attempted > 0 and failed == 0


def test_the_example_of_the_readme(testdata, monkeypatch, capsys):
    readme = (ROOT / "crates/meas-py/README.md").read_text(encoding="utf-8")
    monkeypatch.chdir(testdata / "famos")
    exec(re.search(r"```python\n(.*?)```", readme, re.DOTALL)[1], {})
    assert capsys.readouterr().out.startswith("km/h 2026-03-02 09:15:00 [")


def test_every_declared_option_is_taken_and_in_the_manual(tmp_path, testdata):
    names = ConvertOptions.__annotations__
    meas.convert(testdata / "famos/drive.dat", tmp_path / "a.csv", **dict.fromkeys(names))
    assert [
        name for name in [*names, *meas.__all__] if not re.search(rf"[`.]{name}\b", MANUAL)
    ] == []


def test_the_stub_fits_the_extension(tmp_path):
    command = [sys.executable, "-m", "mypy.stubtest", "meas._native"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout


def test_the_package_carries_the_licences():
    files = {file.name: file for file in metadata.files("meas-formats")}
    sources = ["LICENSE-MIT", "LICENSE-APACHE", "crates/meas-report/font/LICENSE"]
    for name, source in zip([*sources[:2], "LICENSE-FONT"], sources, strict=True):
        assert files[name].read_binary() == (ROOT / source).read_bytes()


def test_the_wheel_carries_the_notices_of_what_it_links():
    files = {file.name: file for file in metadata.files("meas-formats")}
    notices = files["LICENSE-THIRD-PARTY"].read_text()
    libraries = ["zstd/LICENSE", "libdeflate/COPYING", "mimalloc/v2/LICENSE"]
    for part in ["\npyo3 v", "\nparquet v", "Mozilla Public License", "The font", *libraries]:
        assert part in notices.replace("\\", "/")
    assert "\nproptest v" not in notices
