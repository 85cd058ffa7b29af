"""Lakes that several test files read. Each is built once, whichever worker needs it first."""

import os
import pickle
import shutil
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import pytest
from filelock import FileLock
from lakes import run_arguments
from store import Store, relayed
from support import railuse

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
def clean(demo, common_folder):
    """The demo's first two days, built by one undisturbed run. Read-only."""
    lake, days = common_folder / "clean" / "lake", demo.days[:2]
    with FileLock(common_folder / "clean.lock"):
        if not lake.exists():
            railuse(*run_arguments(demo.inbox, lake, days))
    return SimpleNamespace(inbox=demo.inbox, lake=lake, days=days)


@pytest.fixture(scope="session")
def samples():
    """Data that is not ours to publish. This is the only way to it, so each test that reads it is marked."""
    if not (folder := Path(__file__).parents[2] / "shared" / "data").is_dir():
        pytest.skip("it needs the sample data, which is not in the repository: see the README")
    return folder


@pytest.hookimpl(tryfirst=True)  # before -m chooses by the marks
def pytest_collection_modifyitems(items):
    for item in items:
        if "samples" in item.fixturenames:
            item.add_marker("sample_data")


@pytest.fixture(scope="session")
def southern_lake(common_folder, samples):
    lake = common_folder / "southern-lake"
    railuse(
        "run",
        "--inbox",
        samples / "southern/inbox",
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


@pytest.fixture(scope="session")
def running_store(tmp_path_factory):
    pytest.importorskip("boto3", reason="the s3 extra is not installed")
    if not shutil.which("weed"):
        pytest.skip("SeaweedFS is not installed")
    store = Store(tmp_path_factory.mktemp("store"))
    try:
        store.start()
        yield store
    finally:
        store.stop()


@pytest.fixture
def store(running_store, tmp_path, monkeypatch):
    """The S3 server, with this test's environment pointing at it and at nothing else."""
    for name in [name for name in os.environ if name.startswith("AWS_")]:
        monkeypatch.delenv(name)
    for name, value in running_store.variables.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setenv("RAILUSE_STORAGE__CACHE", str(tmp_path / "cache"))
    return running_store


@pytest.fixture
def relay(store, monkeypatch):
    with relayed(store) as server:
        monkeypatch.setenv("AWS_ENDPOINT_URL", server.url)
        yield server
