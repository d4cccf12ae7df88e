"""What the tests that run the `meas` binary share. `cargo xtask test` sets MEAS to its path."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[3]
NO_BACKGROUND_TRAFFIC = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def pytest_addoption(parser):
    parser.addoption("--spark", action="store_true", help="also test on a local Spark cluster")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--spark"):
        items[:] = [item for item in items if "spark" not in item.keywords]


class Cli:
    """Runs the binary in a folder of the test's own."""

    def __init__(self, folder):
        self.binary = Path(os.environ.get("MEAS", ROOT / "target/release/meas")).resolve()
        self.folder = folder

    def __call__(self, *arguments, status=0, **options):
        command = [self.binary, *map(str, arguments)]
        done = subprocess.run(
            command, cwd=self.folder, capture_output=True, encoding="utf-8", **options
        )
        assert done.returncode == status, done.stderr
        return done

    def channels(self, path):
        return json.loads(self("info", "--json", "--stats", path).stdout)["channels"]


@pytest.fixture
def cli(tmp_path):
    return Cli(tmp_path)


@pytest.fixture(scope="session")
def require():
    """Skips a test that needs a program which pip cannot install. In CI, that is a failure."""

    def check(is_there, what):
        if not is_there:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"this test needs {what}")

    return check


@pytest.fixture(scope="session")
def testdata():
    return ROOT / "testdata"


@pytest.fixture(scope="module")
def browser(require):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    require(chromium, "Chromium on the path")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=NO_BACKGROUND_TRAFFIC)
        yield browser
        browser.close()
