"""Find the queries in sql/ by name, and learn from DuckDB's own parser what each one reads.

DuckDB is imported only to parse a text that has not been seen, so that declarations stay light.
"""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from itertools import pairwise, takewhile
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING, Any, NamedTuple

from railuse.errors import RailuseError
from railuse.lake.store import STATE, Lake

if TYPE_CHECKING:
    from railuse.lake.database import Connection

_PACKAGE = Path(__file__).parents[1]
SQL_FOLDER = _PACKAGE / "_sql" if (_PACKAGE / "_sql").is_dir() else _PACKAGE.parents[1] / "sql"
PARSED = f"{STATE}/queries.json"


class Parsed(NamedTuple):
    reads: list[str]  # tables and views, in order of first mention
    parameters: list[str]  # likewise
    digest: str  # the same whatever the comments, the layout and the case


_parsed: dict[str, Parsed] = {}  # by a hash of the text
_parsing = Lock()


@cache
def query_files() -> dict[str, Path]:
    files: dict[str, Path] = {}
    for file in sorted(SQL_FOLDER.rglob("*.sql")):
        if files.setdefault(file.stem, file) != file:
            raise RailuseError(f"{file}: {files[file.stem]} has the same name. Rename one of them.")
    return files


@cache
def query_text(name: str) -> str:
    try:
        return query_files()[name].read_text(encoding="utf-8-sig").strip()
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise RailuseError(f"{query_files()[name]}, line {line}: save the file as UTF-8.") from None


def purpose(name: str) -> str:
    """The first sentence of the comment that opens a query."""
    lines = takewhile(lambda line: line.startswith("--"), query_text(name).splitlines())
    return " ".join(line[2:].strip() for line in lines).partition(". ")[0].removesuffix(".")


def short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


@cache
def parser() -> "Connection":
    from railuse.lake.database import connect

    return connect(threads=1)


@contextmanager
def parsing() -> Iterator["Connection"]:
    """A connection with no tables, which builds on any thread take in turn."""
    with _parsing:
        yield parser()


def syntax_tree(select: str, source: object) -> dict[str, Any]:
    with parsing() as db:
        found = db.execute("SELECT json_serialize_sql(?, skip_null := true, skip_empty := true)", [select])
        tree = json.loads(found.fetchall()[0][0])
    if tree.get("error_type") == "parser":
        line = f", line {select[: int(tree['position'])].count(chr(10)) + 1}" if "position" in tree else ""
        raise RailuseError(f"{source}{line}: {tree['error_message']}")
    if len(tree.get("statements", [])) != 1:
        raise RailuseError(f"{source}: a query is one SELECT.")
    return tree["statements"][0]


def tables_read(node: Any, own: frozenset[str] = frozenset()) -> Iterator[str]:
    """`own` has the names that enclosing WITH clauses have defined by this point."""
    if isinstance(node, list):
        for child in node:
            yield from tables_read(child, own)
    elif isinstance(node, dict):
        if node.get("type") == "RECURSIVE_CTE_NODE":
            own |= {node["cte_name"].lower()}
        for common in node.get("cte_map", {}).get("map", []):
            yield from tables_read(common["value"], own)
            own |= {common["key"].lower()}
        if node.get("type") == "BASE_TABLE" and node["table_name"].lower() not in own:
            yield node["table_name"].lower()
        for key, child in node.items():
            if key != "cte_map" and isinstance(child, dict | list):
                yield from tables_read(child, own)


def tokens(select: str) -> Iterator[tuple[str, str]]:
    """The kind and text of each, with the space that follows it."""
    import duckdb

    text = select.encode()
    starts, kinds = zip(*duckdb.tokenize(select), strict=True)
    for (start, end), kind in zip(pairwise([*starts, len(text)]), kinds, strict=True):
        yield kind.name, text[start:end].decode()


def normalised(select: str) -> str:
    """By its tokens and not its tree, whose shape changes between releases of DuckDB."""
    words = []
    for kind, text in tokens(select):
        if kind == "operator":
            words += [mark for mark in text if mark != ";" and not mark.isspace()]
        elif kind != "comment":
            words.append(text.strip() if kind == "string_const" or text[0] == '"' else text.strip().lower())
    return " ".join(words)


def parse(select: str, source: object = None) -> Parsed:
    if (key := short_hash(select)) not in _parsed:
        tree = syntax_tree(select, source or select)
        numbers = {each["key"].lower(): each["value"] for each in tree.get("named_param_map", [])}
        reads = list(dict.fromkeys(tables_read(tree["node"])))
        _parsed[key] = Parsed(reads, sorted(numbers, key=numbers.__getitem__), short_hash(normalised(select)))
    return _parsed[key]


def parse_query(name: str) -> Parsed:
    return parse(query_text(name), query_files()[name])


@contextmanager
def parsed_once(lake: Lake) -> Iterator[None]:
    """The lake remembers what its queries were parsed as, so that a run parses only a new or edited one."""
    known = {}
    with suppress(AttributeError, TypeError):  # absent or damaged
        known = {key: Parsed(**parsed) for key, parsed in lake.read_json(PARSED).items()}
    _parsed.update(known)
    yield
    current = {short_hash(query_text(name)) for name in query_files()} & set(_parsed)
    if current - known.keys():
        lake.remember(PARSED, {key: _parsed[key]._asdict() for key in sorted(current)})
