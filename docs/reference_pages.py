"""Write the reference pages from the declarations: `make docs`."""

import importlib
import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from pydantic import BaseModel
from pydantic_core import to_jsonable_python

from railuse import studies
from railuse.engine.graph import Graph
from railuse.engine.queries import SQL_FOLDER, query_files
from railuse.engine.views import view_graph
from railuse.lake.schema import Table
from railuse.settings import Settings
from railuse.stages.catalogue import PRODUCERS, STAGES, TABLES, table_named

PACKAGE = Path(studies.__file__).parents[1]
GENERATED = "<!-- Made by `make docs` from the declarations in the code. Edit those, not this page. -->"

FOR_ANALYSTS = (
    "corridor_use",
    "utilisation",
    "capacity",
    "capacity_days",
    "platform_use",
    "trains",
    "train_calls",
    "train_paths",
    "workings",
    "section_delays",
    "punctuality",
    "incidents",
    "knock_on",
    "track_links",
)

TABLES_INTRO = """# Tables

A table is `LAKE/<table>/*.parquet`. A daily one is `LAKE/<table>/service_date=YYYY-MM-DD/*.parquet`, and has
the column `service_date` from its path: the UK date on which the train leaves its origin. Instants are UTC.
A table with `geometry` is GeoParquet 1.1 in EPSG:27700, with a `bbox` covering column. Null means unknown.
The meanings are also in each file's footer, as JSON under the key `railuse`, and are comments on the views.

These are the tables for analysts. [working-tables.md](working-tables.md) has the rest.
"""

WORKING_INTRO = """# Working tables

Each stage in running order with what it writes, then the parsed feeds, then what the commands write. They
are stored like the [tables for analysts](tables.md), and are as stable.
"""

VIEWS = """## Views

`railuse sql` and the lake's `views.sql` give every table by name, and these as well.

| View | One row per |
|---|---|
| `utilisation_by_hour`, `utilisation_by_operator`, `utilisation_by_class` | day, link and group |
| `utilisation_between(first_day, last_day)` | link: totals and daily means over the range, with geometry |
| `stage_runs` | built partition: its `stage`, `service_date`, `rows`, `counts`, `notes` and `seconds` |
"""

QUERIES_INTRO = """# The graph of queries

This page shows the queries of each stage, then those of ingest, the studies and the lake's views. Each comes
after all that it reads. To see the rows of a stage's query, run the stage that far:

```sh
railuse peek capacity used_links --day 2024-06-03 --lake data/demo/lake
```

[architecture.md](architecture.md#queries) says how the graph is declared and run.
"""

SETTINGS_INTRO = """# Settings

Each source overrides the one before: the defaults below, `railuse.toml` in the current folder (or the file
named by `RAILUSE_CONFIG`), the environment, then flags. Changing a setting makes stale only the stages
that [read it](query-graph.md).

```toml
inbox = ["feeds", "reference"]
threads = 2

[capacity]
overlap_m = 200
```

In the environment that is `RAILUSE_INBOX=feeds:reference`, `RAILUSE_THREADS=2` and
`RAILUSE_CAPACITY__OVERLAP_M=200`. Other lists and mappings are written as JSON.
"""


def markdown_table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    lines = [list(headings), ["---"] * len(list(headings)), *rows]
    return "".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |\n" for line in lines)


def describe(table: Table) -> str:
    facts = [f"{'Daily. ' * table.daily}One row per {table.row}."]
    if table.key:
        facts.append(f"Key: {names(table.key)}.")
    if table.checks:
        facts.append(f"Checked: {'; '.join(f'`{check}`' for check in table.checks)}.")
    columns = ((f"`{c.name}`", c.type, c.meaning) for c in table.columns)
    return (
        f"### {table.name}\n\n{' '.join(facts)}\n\n{markdown_table(['Column', 'Type', 'Meaning'], columns)}"
    )


def study_tables() -> tuple[Table, ...]:
    """Those that each study declares in its `tables.py`."""
    files = sorted(PACKAGE.glob("studies/*/tables.py"))
    modules = [importlib.import_module(f"{studies.__name__}.{file.parent.name}.tables") for file in files]
    values = (value for module in modules for value in vars(module).values())
    return tuple(dict.fromkeys(each for each in values if isinstance(each, Table) and each not in TABLES))


def tables_page() -> str:
    tables = [table_named(name) for name in FOR_ANALYSTS]
    index = markdown_table(["Table", "One row per"], ((f"[`{t.name}`](#{t.name})", t.row) for t in tables))
    return "\n".join([GENERATED, TABLES_INTRO, index, VIEWS, "## Columns\n", *map(describe, tables)])


def working_tables_page() -> str:
    groups = {f"Stage `{stage.name}`\n\n{stage.purpose}.": stage.outputs for stage in STAGES}
    groups["Parsed feeds"] = tuple(table for table in TABLES if table.name not in PRODUCERS)
    groups["Written by commands, outside the lake's tables"] = study_tables()
    parts = [GENERATED, WORKING_INTRO]
    for title, tables in groups.items():
        elsewhere = [f"[`{t.name}`](tables.md#{t.name})" for t in tables if t.name in FOR_ANALYSTS]
        parts += [f"## {title}\n", *[f"For analysts: {', '.join(elsewhere)}.\n"] * bool(elsewhere)]
        parts += [describe(table) for table in tables if table.name not in FOR_ANALYSTS]
    return "\n".join(parts)


def setting_rows(section: BaseModel, prefix: str = "") -> Iterator[tuple[str, str, str]]:
    for name, field in type(section).model_fields.items():
        value = field.get_default(call_default_factory=True)
        if isinstance(value, BaseModel):
            yield from setting_rows(value, f"{prefix}{name}.")
        else:
            default = "none" if value is None else f"`{json.dumps(to_jsonable_python(value))}`"
            yield f"`{prefix}{name}`", default, field.description or ""


def settings_page() -> str:
    rows = setting_rows(Settings.model_construct())
    return "\n".join([GENERATED, SETTINGS_INTRO, markdown_table(["Setting", "Default", "Meaning"], rows)])


def other_graphs() -> dict[str, Graph]:
    """Those that are no stage's, by title. A module named `graphs` lists them as `GRAPHS`."""
    found: dict[str, Graph] = {}
    for file in sorted(PACKAGE.rglob("graphs.py")):
        module = ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)
        found |= getattr(importlib.import_module(module), "GRAPHS", {})
    views = view_graph(TABLES)
    return found | {
        "The lake's views": replace(views, inputs=tuple(t for t in TABLES if t.name in views.reads))
    }


def names(some: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in some)


def query_rows(graph: Graph) -> Iterator[tuple[str, str, str]]:
    for name, purpose in graph.purposes.items():
        if graph.is_query(name):
            file = query_files()[name].relative_to(SQL_FOLDER).as_posix()
            reads = (
                f"`{graph.aliases[read]}` as `{read}`" if read in graph.aliases else f"`{read}`"
                for read in graph.reads[name]
            )
            yield f"[`{name}`](../sql/{file})", purpose, ", ".join(reads)
        else:
            yield f"`{name}`", purpose, "From Python"


def describe_graph(graph: Graph, settings: Sequence[str] = ()) -> list[str]:
    facts = {"Inputs": [table.name for table in graph.inputs], "Settings": settings}
    lines = [f"{label}: {names(some)}.\n" for label, some in facts.items() if some]
    return lines + [markdown_table(["Query", "Gives", "Reads"], query_rows(graph))] * bool(graph.purposes)


def queries_page() -> str:
    parts = [GENERATED, QUERIES_INTRO]
    for stage in STAGES:
        parts += [
            f"## Stage `{stage.name}`\n\n{stage.purpose}. It writes {names(t.name for t in stage.outputs)}.\n"
        ]
        parts += describe_graph(stage.graph, stage.settings)
    for title, graph in other_graphs().items():
        parts += [f"## {title}\n", *describe_graph(graph)]
    return "\n".join(parts)


def pages() -> dict[str, str]:
    return {
        "tables.md": tables_page(),
        "working-tables.md": working_tables_page(),
        "query-graph.md": queries_page(),
        "settings.md": settings_page(),
    }


if __name__ == "__main__":
    for name, text in pages().items():
        Path(__file__).with_name(name).write_text(text, encoding="utf-8")
