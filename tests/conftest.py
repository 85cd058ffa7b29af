"""Lakes that several test files read. Each is built once, whichever worker needs it first."""

import pickle
from dataclasses import dataclass
from pathlib import Path

import pytest
from filelock import FileLock
from support import SHARED, railuse

from railuse.synthetic.demo import Demo, write_demo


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
