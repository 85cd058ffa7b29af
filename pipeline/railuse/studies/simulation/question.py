"""What a user asks, as the command and the DAG both take it."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time

from railuse.clock import UK
from railuse.errors import RailuseError

LONGEST_MINUTES = 1440
MOST_TRIALS = 1000
BLOCKAGES = ("full", "partial", "signal")
NAME = r"[A-Za-z0-9]([A-Za-z0-9_.-]{0,98}[A-Za-z0-9])?"
CLOCK = r"([01]?[0-9]|2[0-3]):([0-5][0-9])"


@dataclass(frozen=True)
class Question:
    day: date
    at: str
    start: str  # HH:MM, UK time
    minutes: int
    blockage: str = "full"
    direction: str | None = None
    cancel: tuple[str, ...] = ()
    search: bool = False
    name: str | None = None
    error: str | None = None  # a model of position error
    trials: int = 20
    seed: int = 0

    def __post_init__(self) -> None:
        if not self.at.strip():
            raise RailuseError("Give a station name, TIPLOC, STANOX or berth for the place.")
        if not re.fullmatch(CLOCK, self.start):
            raise RailuseError(f"The start, {self.start!r}, is not a time. Write it as HH:MM, up to 23:59.")
        if not 0 <= self.minutes <= LONGEST_MINUTES:
            raise RailuseError(f"A blockage lasts from 0 to {LONGEST_MINUTES} minutes, not {self.minutes}.")
        if self.blockage not in BLOCKAGES:
            raise RailuseError(f"A blockage is full or partial, or at one signal, not {self.blockage!r}.")
        if self.direction not in (None, "up", "down"):
            raise RailuseError(f"The direction is up or down, not {self.direction!r}.")
        if self.direction and self.blockage == "signal":
            raise RailuseError("A signal faces one way, so --blockage signal takes no --direction.")
        if not 1 <= self.trials <= MOST_TRIALS:
            raise RailuseError(f"There can be from 1 to {MOST_TRIALS:,} trials, not {self.trials}.")
        if self.name is not None and not re.fullmatch(NAME, self.name):
            raise RailuseError(
                f"{self.name!r} cannot name a scenario's folder. Use up to 100 letters, digits, dots, "
                "hyphens and underscores, with a letter or digit at each end."
            )

    @property
    def clock(self) -> time:
        return time.fromisoformat(self.start.zfill(5))

    @property
    def seconds(self) -> int:
        return 60 * self.minutes

    def start_time(self) -> datetime:
        """Of a time that comes twice as the clocks go back, the first."""
        start = datetime.combine(self.day, self.clock, UK).astimezone(UTC)
        if start.astimezone(UK).time() != self.clock:
            raise RailuseError(f"There is no {self.start} on {self.day}: the clocks go forward.")
        return start

    def model(
        self, penalty: float | None, speed: float | None, order: str | None, reorder: bool | None
    ) -> dict:
        """The `whatif` settings that the user gave with the question."""
        if order is None and reorder is False:
            order = "planned"
        elif order is None and self.error:
            order = "best"
        elif order is None and reorder:
            order = "first_come"
        given = {"penalty_minutes": penalty, "speed_mph": speed, "order": order}
        return {key: value for key, value in given.items() if value is not None}

    def scenario_name(self, place_code: str) -> str:
        when, kind = f"{self.day} {self.clock:%H%M}", f"{self.blockage} {self.direction or ''}"
        return self.name or re.sub("[^A-Za-z0-9]+", "-", f"{when} {place_code} {kind} {self.minutes}min")
