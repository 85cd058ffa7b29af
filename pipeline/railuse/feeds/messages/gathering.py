"""Rows that wait for the end of their file: in memory while few, then where DuckDB can spill them."""

from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from railuse.lake.database import Connection

HELD_BYTES = 256 << 20  # a national day fits, which saves copying it into DuckDB
SLICE_ROWS = 16_384  # DuckDB gives each slice to a thread


def sliced(rows: pa.Table) -> pa.Table:
    return pa.Table.from_batches(rows.to_batches(SLICE_ROWS), rows.schema)


@dataclass
class Gathering:
    db: Connection
    name: str  # by which SQL sees the rows once they are settled
    held: list[pa.Table] = field(default_factory=list)
    in_database: bool = False

    def add(self, rows: pa.Table) -> None:
        self.held.append(rows)
        if self.in_database or sum(each.nbytes for each in self.held) > HELD_BYTES:
            self.db.register("held", sliced(pa.concat_tables(self.held)))
            verb = f"INSERT INTO {self.name}" if self.in_database else f"CREATE TEMP TABLE {self.name} AS"
            self.db.execute(f"{verb} FROM held")
            self.db.unregister("held")
            self.held, self.in_database = [], True

    def settle(self, refused_members: list[int]) -> None:
        if self.in_database:
            self.db.execute(f"DELETE FROM {self.name} WHERE member IN ?", [refused_members])
            return
        rows = pa.concat_tables(self.held)
        if refused_members:
            rows = rows.filter(~pc.field("member").isin(refused_members))
        self.db.register(self.name, sliced(rows))

    def discard(self) -> None:
        self.held = []
        if self.in_database:
            self.db.execute(f"DROP TABLE {self.name}")
        else:
            self.db.unregister(self.name)
