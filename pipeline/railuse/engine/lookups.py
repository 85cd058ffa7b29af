"""Keep a day fresh when a table that it only looks things up in has changed in rows that it never names.

A weekly edition of a reference list would otherwise make every day stale. So when such a table is replaced,
the keys of the rows that differ are kept, and a build that looks stale on that account gets a second look.
"""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from railuse.engine.queries import short_hash
from railuse.engine.stage import Stage
from railuse.lake.schema import Table
from railuse.lake.store import STATE, Lake, hash_of

MOST_VERSIONS = 60
MOST_KEYS = 2000  # a larger change is sure to touch every day

Keys = dict[str, list[str]]  # values, by column


def part_hash(part: Any) -> str:
    """Of one of the things in a fingerprint."""
    return short_hash(json.dumps(part))


def file_part(key: str, digest: str) -> tuple[str, str]:
    return key.split("/")[-2], digest


def record_key(key: str) -> str:
    return f"{STATE}/changes/{key.removesuffix('.parquet')}.json"


def record_changes(lake: Lake, table: Table, key: str, staged: Path) -> None:
    """Call before `staged` replaces the file at `key`."""
    if not table.looked_up_by or not (old := lake.digest(key)) or old == (new := hash_of(staged)):
        return
    record = lake.read_json(record_key(key)) or {}
    versions = record["versions"] if record.get("latest") == old else []
    keys = changed_keys(table, lake.storage.fetch(key), staged)
    versions = [] if keys is None else [{"digest": old, "keys": keys}, *versions][:MOST_VERSIONS]
    lake.write_json(record_key(key), {"latest": new, "versions": versions})


def changed_keys(table: Table, old: Path, new: Path) -> Keys | None:
    """None if the change may matter to any day."""
    import duckdb
    import pyarrow.parquet as pq

    from railuse.lake.database import connect

    lists = ", ".join(f"list(DISTINCT {name}) FILTER ({name} IS NOT NULL)" for name in table.looked_up_by)
    with connect(threads=1) as db:
        try:
            for name, file in (("earlier", old), ("later", new)):
                db.register(name, pq.ParquetFile(file).read().select([c.name for c in table.columns]))
            everywhere, *values = db.sql(f"""
                SELECT bool_or({table.found_by_place}), {lists}
                FROM ((FROM earlier EXCEPT ALL FROM later) UNION ALL (FROM later EXCEPT ALL FROM earlier))
                """).fetchall()[0]
        except (duckdb.Error, KeyError, ValueError):  # damaged, or from a release with other columns
            return None
    keys = {name: sorted(own or []) for name, own in zip(table.looked_up_by, values, strict=True)}
    return None if everywhere or sum(map(len, keys.values())) > MOST_KEYS else keys


def changes_since(lake: Lake, key: str, built_on: str) -> Keys | None:
    """The keys that have changed since the version of a file that a fingerprint has, if that is known."""
    record = lake.read_json(record_key(key)) or {}
    keys: Keys = {}
    for version in record["versions"] if record.get("latest") == lake.digest(key) else []:
        keys = {name: keys.get(name, []) + values for name, values in version["keys"].items()}
        if part_hash([[file_part(key, version["digest"])]]) == built_on:
            return keys
    return None


def names_any(lake: Lake, stage: Stage, files: list[list[str]], wanted: Keys) -> bool:
    """Whether a build's other inputs hold any of these keys, in a column such as `origin_tiploc`."""
    from railuse.lake.database import connect, select_files

    with connect(threads=1) as db:
        for source, group in zip(stage.inputs, files, strict=True):
            tests = [
                (f'"{column.name}" IN (SELECT unnest(?))', values)
                for name, values in wanted.items()
                for column in source.table.columns
                if values and column.name.endswith(name) and name not in source.table.looked_up_by
            ]
            if tests and group:
                rows = select_files(source.table, [lake.storage.fetch(key) for key in group])
                query = f"SELECT 1 FROM ({rows}) WHERE {' OR '.join(test for test, _ in tests)} LIMIT 1"
                if db.execute(query, [values for _, values in tests]).fetchall():
                    return True
    return False


def changes_nothing(lake: Lake, stage: Stage, files: list[list[str]], changed: Mapping[str, str]) -> bool:
    """`changed` has the parts of a build's fingerprint that no longer hold, as they were."""
    # A stage that makes one lookup table from another passes on every row, named or not.
    passed_on = {name for table in stage.outputs for name in table.looked_up_by}
    lookups = {
        source.table.name: group[0]
        for source, group in zip(stage.inputs, files, strict=True)
        if stage.daily and len(group) == 1 and set(source.table.looked_up_by) - passed_on
    }
    if not changed.keys() <= lookups.keys():
        return False
    wanted: Keys = {}
    for name, built_on in changed.items():
        if (keys := changes_since(lake, lookups[name], built_on)) is None:
            return False
        wanted |= {column: wanted.get(column, []) + values for column, values in keys.items()}
    return not names_any(lake, stage, files, wanted)
