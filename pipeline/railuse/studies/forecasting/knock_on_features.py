"""The rows from which knock-on is learned and forecast: each delay, and the edges of its train's run."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from railuse.engine.workspace import Workspace
from railuse.studies.forecasting.sources import Source, matrix

THESIS_INPUTS = 19  # the first of the columns
ASSUMED_S = 180  # stands in for a loss whose size is not yet known
MOST_DELAYS = 40_000  # at once


@dataclass(frozen=True)
class Inputs:
    """What a model is allowed to know."""

    name: str
    suffix: str  # of its models' names
    meaning: str
    whole_run: bool = False
    sized: bool = True


WHOLE_RUN = Inputs("whole_run", "", "the delayed train's whole run, as it turned out", whole_run=True)
SIZED = Inputs("onset_and_size", "_sized", "what was known when the delay began, and how long it would last")
ONSET = Inputs("onset", "_onset", "only what was known when the delay began", sized=False)
INPUTS = (WHOLE_RUN, SIZED, ONSET)


@dataclass(frozen=True)
class Runs:
    """The edges of several delays' runs, end to end. A train with no schedule has none."""

    names: list[str]
    edges: np.ndarray  # a column for each name; NaN is unknown
    lengths: np.ndarray

    @property
    def starts(self) -> np.ndarray:
        return np.cumsum(self.lengths) - self.lengths

    def column(self, name: str) -> np.ndarray:
        return self.edges[:, self.names.index(name)]

    def where(self, wanted: np.ndarray) -> "Runs":
        return Runs(self.names, self.edges[np.repeat(wanted, self.lengths)], self.lengths[wanted])

    def pooled(self) -> np.ndarray:
        """For trees: each input at the delay, and its sum and greatest from there on. No run is empty."""
        onward = np.where(self.column("edges_on")[:, None] >= 0, self.edges, np.nan)
        return np.hstack(
            [
                self.edges[self.column("at_delay") > 0],
                np.add.reduceat(np.nan_to_num(onward), self.starts),
                np.fmax.reduceat(onward, self.starts),
            ]
        )


def join_runs(parts: Sequence[Runs]) -> Runs:
    edges, lengths = zip(*((part.edges, part.lengths) for part in parts), strict=True)
    return Runs(parts[0].names, np.concatenate(edges), np.concatenate(lengths))


def runs_of(work: Workspace, delays: pa.Table, inputs: Inputs) -> Runs:
    assumed_s = None if inputs.sized else ASSUMED_S
    edges = work.arrow(
        "FROM delay_edges", batch_delays=delays, whole_run=inputs.whole_run, assumed_s=assumed_s
    )
    names, number = edges.column_names[1:], edges["delay"].to_numpy() - delays["delay"][0].as_py()
    return Runs(names, matrix(edges, names), np.bincount(number, minlength=len(delays)))


def delay_runs(
    source: Source, sets: Sequence[Inputs], *, supposed: bool = False
) -> Iterator[tuple[pa.Table, dict[Inputs, Runs]]]:
    """A batch at a time: the lake's initial delays, or one `supposed` at every departure, with their runs."""
    work = source.work
    for days in source.batches(source.days):
        with work.given(**days):
            delays = work.arrow("FROM supposed_delays" if supposed else "FROM real_delays")
            for first in range(0, len(delays), MOST_DELAYS):
                some = delays.slice(first, MOST_DELAYS)
                yield some, {inputs: runs_of(work, some, inputs) for inputs in sets}
