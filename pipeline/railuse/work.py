"""What a stage is handed: its inputs as views, and somewhere to leave its outputs and remarks."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import pyarrow as pa

from railuse.lake.database import Connection, run_query, select_files
from railuse.lake.schema import Table
from railuse.settings import Settings


@dataclass
class Work:
    """A stage ends with a table or view in `db` named after each of its outputs."""

    db: Connection
    day: date  # meaningless to a stage that is not daily
    settings: Settings
    counts: dict[str, int] = field(default_factory=dict)  # for the closing summary; they add up over days
    notes: list[str] = field(default_factory=list)  # missing inputs and other warnings, for the user
    in_order: set[str] = field(default_factory=set)

    def run(self, query: str, into: str | None = None, **parameters: Any) -> None:
        """Keep the rows of sql/<query>.sql as a table named after the file. $day is always bound."""
        run_query(self.db, query, into, **{"day": self.day} | parameters)

    def load(self, name: str, rows: Any, *, in_order: bool = False) -> None:
        """Show Arrow data, or a dict of arrays, to SQL. An output that is `in_order` is not sorted again."""
        self.db.register(name, pa.table(rows) if isinstance(rows, dict) else rows)
        if in_order:
            self.in_order.add(name)

    def append(self, table: Table, rows: dict[str, Any]) -> None:
        """Add a batch to an output that is made in order, so that DuckDB can spill it if it grows large."""
        if table.name not in self.in_order:
            self.db.execute(f'CREATE TEMP TABLE "{table.name}" AS {select_files(table, [])}')
            self.in_order.add(table.name)
        if rows:
            self.load("appended", rows)
            self.db.execute(f'INSERT INTO "{table.name}" BY NAME FROM appended')

    def arrow(self, select: str) -> pa.Table:
        return self.db.sql(select).to_arrow_table()

    def arrays(self, select: str) -> dict[str, np.ndarray]:
        """A query's columns as NumPy arrays. A numeric column with nulls comes as floats with NaN."""
        table = self.arrow(select)
        return {name: np.require(table[name].to_numpy(), requirements="W") for name in table.column_names}

    def value(self, select: str) -> Any:
        return self.db.execute(select).fetchall()[0][0]
