"""What has been released stays. At a release, run this file with `PYTHONPATH=docs` to add what is new."""

import json
import os
import pkgutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from reference_pages import setting_rows, study_tables
from typer.main import get_command

from railuse.cli import app
from railuse.engine.queries import SQL_FOLDER
from railuse.orchestration.dag_parts import DAG_FOLDER
from railuse.settings import Settings
from railuse.stages.catalogue import STAGES, TABLES

LIST = Path(__file__).with_name("public_surface.txt")
TASK_IDS = """
import json, sys
from airflow.dag_processing.dagbag import DagBag
dags = DagBag(sys.argv[1]).dags
ids = {name: [*dag.task_ids, *(f"param:{each}" for each in dag.params)] for name, dag in dags.items()}
print(json.dumps(ids))
"""


def commands():
    root = get_command(app)
    return {
        name: [flag for each in command.params for flag in each.opts + each.secondary_opts if flag[0] == "-"]
        for name, command in {"railuse": root, **root.commands}.items()
    }


def settings():
    return {row[0].strip("`"): [] for row in setting_rows(Settings.model_construct())}


def stages():
    return {stage.name: [] for stage in STAGES}


def tables():
    return {
        t.name: [f"{c.name}:{c.type}".replace(" ", "") for c in t.columns] for t in (*TABLES, *study_tables())
    }


def views():
    return {file.stem: [] for file in SQL_FOLDER.glob("views/*.sql")}


def dags():
    pytest.importorskip("airflow.sdk", reason="the airflow extra is not installed")
    with tempfile.TemporaryDirectory() as home:
        quiet = {"AIRFLOW_HOME": home, "AIRFLOW__CORE__LOAD_EXAMPLES": "False"}
        command = [sys.executable, "-c", TASK_IDS, DAG_FOLDER]
        done = subprocess.run(command, env=os.environ | quiet, capture_output=True, text=True, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def released(kind):
    lines = (line.split() for line in LIST.read_text().splitlines())
    return {name: parts for each, name, *parts in lines if each == kind}


def imports():
    """Only the list knows which imports are documented."""
    found = {name: pkgutil.resolve_name(name) for name in released("imports")}
    return {
        name: [part for part in released("imports")[name] if hasattr(each, part)]
        for name, each in found.items()
    }


KINDS = (commands, settings, stages, tables, views, dags, imports)


@pytest.mark.parametrize("kind", KINDS)
def test_nothing_released_has_gone(kind):
    promised, present = released(kind.__name__), kind()
    assert promised
    assert not promised.keys() - present.keys()
    assert not [
        f"{name} {part}" for name, parts in promised.items() for part in parts if part not in present[name]
    ]


if __name__ == "__main__":
    lines = []
    for kind in KINDS:
        promised, present = released(kind.__name__), kind()
        for name in sorted(promised | present):
            parts = dict.fromkeys(promised.get(name, []) + present.get(name, []))
            lines.append(" ".join([kind.__name__, name, *parts]) + "\n")
    LIST.write_text("".join(lines))
