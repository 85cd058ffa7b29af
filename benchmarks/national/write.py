"""Write the national railway's feeds, once for each recipe."""

import shutil
from collections import Counter
from collections.abc import Callable
from dataclasses import asdict, dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from national import places, running, schedules
from national.json_timetable import write_json_schedule
from national.routes import Routes, build_routes, find_paths
from national.track import invent_links, lay_track, read_links
from railuse.lake.folder import read_json, write_json
from railuse.synthetic import reporting
from railuse.synthetic.dump_files import td_text, trust_text, write_dump
from railuse.synthetic.geography_files import Geography, write_geography
from railuse.synthetic.timetable_files import write_cif

FIRST_DAY = date(2024, 6, 3)
EXTRACT_DAY = date(2024, 5, 3)
TRAINS, ROUTES, SCHEDULES = 35_000, 6_000, 626_000  # at full size
LOST_STEPS = 0.002
JUNK_A_STEP = 0.001


@dataclass(frozen=True)
class Recipe:
    scale: float = 1.0  # of the trains, routes and schedules
    traffic: int = 1  # multiplies the trains alone
    days: int = 3
    seed: int = 1
    track_model: Path | None = None  # NetworkLinks.zip; without it, the track is invented

    @property
    def name(self) -> str:
        track = "real" if self.track_model else "invented"
        return f"{track}-scale{self.scale:g}-traffic{self.traffic}-days{self.days}-seed{self.seed}"


@dataclass(frozen=True)
class National:
    """Each folder is an inbox. `cif` and `json` hold the same timetable."""

    folder: Path
    days: list[date]
    sizes: dict[str, int]  # those of running are for the last day

    @property
    def reference(self) -> Path:
        return self.folder / "reference"

    @property
    def cif(self) -> Path:
        return self.folder / "cif"

    @property
    def json(self) -> Path:
        return self.folder / "json"

    def feeds(self, day: date) -> Path:
        """TD and TRUST for the trains that start on a day."""
        return self.folder / str(day)


def build_railway(recipe: Recipe, rng: np.random.Generator) -> tuple[Geography, Routes]:
    real = recipe.track_model
    track = lay_track(read_links(real) if real else invent_links(recipe.scale, rng))
    locations = places.invent_locations(track, rng)
    spots = places.location_spots(track, locations)
    count = max(10, round(ROUTES * recipe.scale))
    paths = find_paths(track, locations, spots, count, recipe.scale if real else 1, rng)
    signals = places.invent_signals(track, np.unique(paths["arc"].to_numpy()), rng)
    return Geography(track.links, signals, locations), build_routes(paths, locations, spots, signals, rng)


def write_day(
    folder: Path,
    geography: Geography,
    routes: Routes,
    runs: pl.DataFrame,
    smart: pl.DataFrame,
    rng: np.random.Generator,
) -> Counter[str]:
    """A day of more than the usual traffic is written in parts, to bound the memory that it takes."""
    day = runs["service_date"][0]
    sizes: Counter[str] = Counter()
    for part, some in enumerate(reporting.with_trust_ids(runs).iter_slices(TRAINS)):
        ran = running.operate(routes, some, geography.locations, rng)
        steps = reporting.berth_steps(ran, geography.signals)
        sent = steps.filter(rng.random(len(steps)) >= LOST_STEPS)
        start_s = reporting.midnight_s(day)
        td = [
            reporting.berth_messages(steps, ran.runs, sent),
            reporting.junk_messages(steps, int(JUNK_A_STEP * len(steps)), rng),
            reporting.heartbeats(geography.signals, start_s, start_s + (0 if part else 24 * 3600)),
            running.signalling_messages(steps, rng),
        ]
        trust = reporting.trust_messages(ran, steps, smart)
        write_dump(folder / f"td-{day}-{part}.json.gz", pl.concat(td, how="diagonal"), td_text)
        write_dump(folder / f"trust-{day}-{part}.json.gz", trust, trust_text)
        sizes.update({"TD steps": len(sent), "TD messages": sum(map(len, td)), "TRUST messages": len(trust)})
    return sizes


def generate(national: National, recipe: Recipe, say: Callable[[str], None]) -> dict[str, int]:
    rng = np.random.default_rng(recipe.seed)
    say("routes and signals")
    geography, routes = build_railway(recipe, rng)
    locations = geography.locations
    trains = schedules.daily_trains(routes, round(TRAINS * recipe.scale * recipe.traffic), rng)
    # SMART comes from a rehearsal with one train on each route.
    one_each = running.day_runs(
        routes, trains.unique("route", keep="first", maintain_order=True), locations, FIRST_DAY, rng
    )
    rehearsal = running.operate(routes, one_each.with_columns(cancelled=False), locations, rng)
    steps = reporting.berth_steps(rehearsal, geography.signals)
    smart = reporting.smart_rows(rehearsal.timings, steps)
    write_geography(national.reference, geography, smart)
    berths = pl.concat(steps.select("area_id", berth=end) for end in ("from_berth", "to_berth"))
    sizes = {"links": len(geography.links), "berths": berths.n_unique(), "SMART rows": len(smart)}
    sizes |= {"routes": len(one_each), "trains": len(trains)}

    say("timetable")
    timetable = schedules.full_timetable(routes, trains, locations, round(SCHEDULES * recipe.scale), rng)
    write_cif(national.cif / "toc-full.cif.gz", timetable, locations, EXTRACT_DAY)
    write_json_schedule(national.json / "toc-full.json.gz", timetable, locations, EXTRACT_DAY)
    sizes |= {"schedules": len(timetable.schedules), "schedule locations": len(timetable.calls)}
    del timetable

    for day in national.days:
        say(f"running on {day}")
        runs = running.day_runs(routes, trains, locations, day, rng)
        sizes |= write_day(national.feeds(day), geography, routes, runs, smart, rng)
    return sizes


def write_national(cache: Path, recipe: Recipe, say: Callable[[str], None] = lambda doing: None) -> National:
    """Generate into a folder under `cache`, unless a finished one for this recipe is there."""
    folder = cache / recipe.name
    manifest = folder / "manifest.json"
    days = [FIRST_DAY + timedelta(n) for n in range(recipe.days)]
    if not read_json(manifest):
        shutil.rmtree(folder, ignore_errors=True)
        sizes = generate(National(folder, days, {}), recipe, say)
        write_json(manifest, {"recipe": asdict(recipe), "sizes": sizes})
    return National(folder, days, read_json(manifest)["sizes"])
