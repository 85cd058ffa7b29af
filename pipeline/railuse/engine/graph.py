"""What the Python of a stage or a study gives its queries and asks of them. The rest is read from the SQL."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

from railuse.engine.queries import parse_query, purpose, query_files, short_hash
from railuse.errors import RailuseError
from railuse.lake.schema import Table


@dataclass(frozen=True)
class Supplied:
    """A relation that Python works out."""

    name: str
    purpose: str
    columns: str  # as in CREATE TABLE


@dataclass(frozen=True, eq=False)
class Graph:
    """A name stands for an input, a supplied relation or an alias, or else for the query in `<name>.sql`."""

    inputs: tuple[Table, ...] = ()  # already on the connection
    supplied: tuple[Supplied, ...] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)  # what a shared query's name stands for here
    asks: tuple[str, ...] = ()  # every name that the Python reads
    constants: Mapping[str, Any] = field(default_factory=dict)  # each is a $parameter
    views: tuple[str, ...] = ()  # queries not worth storing, as when many rows are read once
    # Each join of these hashes its right side. For when the planner takes filters to leave few of many rows.
    joined_as_written: tuple[str, ...] = ()

    def __or__(self, other: "Graph") -> "Graph":
        """Code that several stages call declares its own part of their graphs."""
        parts: dict[str, Any] = {}
        for part in fields(self):
            own, more = getattr(self, part.name), getattr(other, part.name)
            if isinstance(own, tuple):
                parts[part.name] = tuple(dict.fromkeys(own + more))
            elif twice := [name for name in own if more.get(name, own[name]) != own[name]]:
                raise ValueError(f"{twice[0]} is bound twice")
            else:
                parts[part.name] = own | more
        return Graph(**parts)

    @cached_property
    def sources(self) -> dict[str, Table | Supplied]:
        return {each.name: each for each in self.inputs} | {each.name: each for each in self.supplied}

    def is_query(self, name: str) -> bool:
        return name not in self.sources and name not in self.aliases

    @cached_property
    def reads(self) -> dict[str, list[str]]:
        """Each name that the asks need, after those that it reads."""
        found: dict[str, list[str]] = {}

        def follow(name: str, readers: list[str]) -> None:
            if name in readers:
                raise RailuseError(
                    f"These queries read each other: {', '.join(readers[readers.index(name) :])}."
                )
            if not self.is_query(name):
                reads = [self.aliases[name]] if name in self.aliases else []
            elif name in query_files():
                reads = parse_query(name).reads
            else:
                reader = query_files().get(readers[-1], readers[-1]) if readers else "`asks`"
                # An input that is not declared is taken for the query that makes it, so show the way here.
                way = f" The way to it is: {', '.join(readers)}." * (len(readers) > 1)
                raise RailuseError(f"{reader}: {name} is not an input, a query or a supplied relation.{way}")
            for read in reads:
                if read not in found:
                    follow(read, [*readers, name])
            found[name] = reads

        for name in self.asks:
            follow(name, [])
        return found

    @cached_property
    def readers(self) -> dict[str, list[str]]:
        return {name: [each for each, reads in self.reads.items() if name in reads] for name in self.reads}

    @cached_property
    def queries(self) -> list[str]:
        return list(filter(self.is_query, self.reads))

    @cached_property
    def purposes(self) -> dict[str, str]:
        """Of each query and supplied relation, in order."""
        said = {each.name: each.purpose for each in self.supplied} | {
            name: purpose(name) for name in self.queries
        }
        return {name: said[name] for name in self.reads if name in said}

    @cached_property
    def upstream(self) -> dict[str, frozenset[str]]:
        """For each name: itself, and every relation and parameter that its rows depend on."""
        found: dict[str, frozenset[str]] = {}
        for name, reads in self.reads.items():
            found[name] = frozenset([name, *self.parameters([name])]).union(*map(found.__getitem__, reads))
        return found

    def parameters(self, names: Iterable[str]) -> set[str]:
        return {each for name in names if self.is_query(name) for each in parse_query(name).parameters}

    @cached_property
    def digest(self) -> str:
        """It changes with any query or constant that is used, and with nothing that only affects speed."""
        used = self.parameters(self.queries)
        parts = [
            {name: parse_query(name).digest for name in self.queries},
            {name: value for name, value in self.constants.items() if name in used},
            {each.name: each.columns for each in self.supplied},
            self.aliases,
        ]
        return short_hash(json.dumps(parts, sort_keys=True))
