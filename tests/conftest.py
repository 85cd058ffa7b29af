"""Lakes that several test files read. Each is built once, whichever worker needs it first."""

import pickle
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from filelock import FileLock
from support import SHARED, railuse

from railuse.synthetic.demo import Demo, write_demo

QUIET_BROWSER = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]


@dataclass(frozen=True)
class BuiltDemo:
    inbox: Path
    lake: Path
    days: list
    facts: Demo


@pytest.fixture(scope="session")
def common_folder(tmp_path_factory, worker_id):
    base = tmp_path_factory.getbasetemp()
    return base if worker_id == "master" else base.parent


@pytest.fixture(scope="session")
def demo(common_folder):
    inbox, lake, answers = (common_folder / f"demo-{name}" for name in ("inbox", "lake", "answers"))
    with FileLock(common_folder / "demo.lock"):
        if not answers.exists():
            facts = write_demo(inbox)
            railuse("run", "--inbox", inbox, "--lake", lake, "--from", facts.days[0], "--to", facts.days[-1])
            answers.write_bytes(pickle.dumps(facts))
    facts = pickle.loads(answers.read_bytes())
    return BuiltDemo(inbox, lake, list(facts.days), facts)


@pytest.fixture(scope="session")
def southern_lake(common_folder):
    if not SHARED.is_dir():
        pytest.skip("the sample data is not beside the checkout")
    lake = common_folder / "southern-lake"
    railuse(
        "run",
        "--inbox",
        SHARED / "southern/inbox",
        "--lake",
        lake,
        "--from",
        "2018-08-06",
        "--to",
        "2018-08-13",
    )
    return lake


@pytest.fixture
def open_page():
    """Open a file in Chromium with no network. Any script error or outside request fails the test."""
    if not shutil.which("chromium"):
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    faults = []

    def open_file(file):
        page = browser.new_page(offline=True, viewport={"width": 1200, "height": 1100})
        page.set_default_timeout(120_000)
        page.on("pageerror", lambda fault: faults.append(fault))
        page.on(
            "request", lambda sent: sent.url.startswith(("data:", file.as_uri())) or faults.append(sent.url)
        )
        page.goto(file.as_uri())
        page.wait_for_function("Bokeh.documents.length && Bokeh.documents.every((each) => each.is_idle)")
        return page

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET_BROWSER)
        yield open_file
    assert not faults
