"""Where the survey has put each berth so far."""

from dataclasses import dataclass

import numpy as np

from railuse.stages.network.graph import Spots


@dataclass(frozen=True)
class Positions:
    """Arrays by berth."""

    spots: Spots  # link -1 while unplaced
    facing: np.ndarray  # its direction when it was placed, before the steps had their say
    xy: np.ndarray
    method: np.ndarray
    confidence: np.ndarray
    signal_id: np.ndarray
    reason: np.ndarray  # why a place was taken away again
    pinned: np.ndarray  # by an override of the berth or of its signal
    place: np.ndarray  # the berth that stands for all those at this one's signal

    @classmethod
    def empty(cls, berths: int) -> "Positions":
        spots = Spots(np.full(berths, -1), np.full(berths, np.nan), np.zeros(berths, int))
        method, signal_id, reason = np.full((3, berths), None)
        xy, confidence = np.full((berths, 2), np.nan), np.full(berths, np.nan)
        facing, pinned = np.zeros(berths, int), np.zeros(berths, bool)
        return cls(spots, facing, xy, method, confidence, signal_id, reason, pinned, np.arange(berths))

    @property
    def placed(self) -> np.ndarray:
        return self.spots.link >= 0

    def apart(self, one: np.ndarray, other: np.ndarray) -> np.ndarray:
        """The straight-line distance between berths; NaN if either is unplaced."""
        return np.linalg.norm(self.xy[one] - self.xy[other], axis=1)

    def put(
        self, berth: np.ndarray, spots: Spots, xy: np.ndarray, method: str, confidence: np.ndarray
    ) -> None:
        for column, values in zip(self.spots, spots, strict=True):
            column[berth] = values
        self.facing[berth] = spots.direction
        self.xy[berth], self.method[berth], self.confidence[berth] = xy, method, confidence

    def withdraw(self, berth: np.ndarray, reason: str) -> None:
        self.spots.link[berth], self.xy[berth], self.confidence[berth] = -1, np.nan, np.nan
        self.method[berth], self.reason[berth], self.place[berth] = None, reason, berth

    def share(self, berth: np.ndarray, source: np.ndarray) -> None:
        """Make berths other names for the places of others."""
        self.put(berth, self.spots.take(source), self.xy[source], "fringe", self.confidence[source])
        self.signal_id[berth], self.place[berth] = self.signal_id[source], self.place[source]
