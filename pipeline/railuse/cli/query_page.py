"""The reference page that shows each graph's queries in running order."""

import importlib
from pathlib import Path

import railuse
from railuse.engine.graph import Graph
from railuse.stages.catalogue import STAGES

PACKAGE = Path(railuse.__file__).parent


def other_graphs() -> dict[str, Graph]:
    """Those that are no stage's, by title. A module named `graphs` lists them as `GRAPHS`."""
    found: dict[str, Graph] = {}
    for file in sorted(PACKAGE.rglob("graphs.py")):
        module = ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)
        found |= getattr(importlib.import_module(module), "GRAPHS", {})
    return found


def all_graphs() -> dict[str, Graph]:
    return {stage.name: stage.graph for stage in STAGES} | other_graphs()
