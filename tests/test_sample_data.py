"""Someone with only the repository is told which tests they cannot run."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


def test_tests_that_need_the_sample_data_are_marked_and_skip_with_the_reason(tmp_path):
    checkout = tmp_path / "railuse"
    for folder in ("tests", "benchmarks", "docs"):
        shutil.copytree(ROOT / folder, checkout / folder)
    shutil.copy(ROOT / "pyproject.toml", checkout)
    command = [sys.executable, "-m", "pytest", "-q", "-m", "sample_data"]
    said = subprocess.run(command, cwd=checkout, capture_output=True, text=True).stdout
    assert re.search(r"^\d+ skipped, \d+ deselected in", said, re.M), said
    assert "not in the repository: see the README" in said
    assert "`sample_data`" in (ROOT / "README.md").read_text(encoding="utf-8")


def test_no_test_finds_its_own_way_to_the_sample_data():
    naming = {
        file.name for file in ROOT.glob("tests/**/*.py") if re.search(r'["/]shared["/]', file.read_text())
    }
    assert naming - {Path(__file__).name} == {"conftest.py"}
