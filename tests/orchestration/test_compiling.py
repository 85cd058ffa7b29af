"""The first run after an install."""

import os
import subprocess
import sys

from railuse.orchestration import compiling
from railuse.stages import kernels

SCRIPT = """
import sys
from datetime import date
from railuse.orchestration.backfill import run_days
from railuse.settings import Settings
from railuse.stages.kernels import SHARES

run_days(Settings(inbox=[sys.argv[1]], lake=sys.argv[2], threads=2), [date.fromisoformat(sys.argv[3])])
for kernel in (kernel for share in SHARES for kernel in share):
    assert kernel.stats.cache_hits and not kernel.stats.cache_misses, (kernel, kernel.signatures)
"""


def test_a_first_run_says_that_it_compiles_and_finds_the_helpers_work_in_the_cache(demo, tmp_path):
    """This fails if a loop's types in kernels.py are not those that it is called with."""
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT, demo.inbox, tmp_path / "lake", str(demo.days[0])],
        env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "compiled")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("compiling the searches") == 1
    assert len(kernels.SHARES) == compiling.HELPERS
