"""Small railways and timetables written out by hand, and a way to put them through several stages."""

from datetime import UTC, datetime, timedelta

from shapely import LineString, from_wkb
from support import DAY, build_stage, fill

from railuse.engine.workspace import Workspace
from railuse.feeds.tables import TRACK_MODEL
from railuse.lake.database import connect
from railuse.stages.network.graph import load_graph
from railuse.stages.network.graphs import ARCS
from railuse.stages.network.stages import PLACES, TRACK
from railuse.stages.network.track import measure_links

EAST, NORTH = 400_000, 300_000
NOON = datetime(DAY.year, DAY.month, DAY.day, 11, tzinfo=UTC)  # on the UK's summer clock


def at(seconds):
    return None if seconds is None else NOON + timedelta(seconds=seconds)


def link(link_id, *points, track_id="3400"):
    """Points are metres from a local origin; a lone number is on the east-west axis."""
    xy = [(point, 0) if isinstance(point, int | float) else point for point in points]
    geometry = LineString([(EAST + x, NORTH + y) for x, y in xy])
    return {"link_id": link_id, "elr": "TST", "track_id": track_id, "geometry": geometry}


def place(tiploc, x, y=0):
    return {"tiploc": tiploc, "name": tiploc.title(), "easting_m": EAST + x, "northing_m": NORTH + y}


def through(stages, settings=None, day=DAY, **tables):
    """Run stages in turn, each reading what has been given or made so far."""
    for stage in stages:
        inputs = {
            source.view or source.table.name: tables.get(source.table.name, []) for source in stage.inputs
        }
        for name, rows in build_stage(stage, day, settings, **inputs).items():
            tables[name] = [{column: row[column] for column in row if column != "bbox"} for row in rows]
    return tables


def network(links, places=()):
    return through([TRACK, PLACES], track_model=links, location_points=places)


def arcs_of(links):
    """The graph that the searches run on. Links are numbered in order of their ids."""
    with connect(threads=1) as db:
        fill(db, TRACK_MODEL, links)
        work = Workspace(db, TRACK.graph | ARCS)
        measure_links(work)
        return load_graph(work)


def berth(railway, name, link_id, offset_m, direction=1):
    (line,) = (from_wkb(row["geometry"]) for row in railway["track_links"] if row["link_id"] == link_id)
    return {
        "area_id": "AA", "berth": name, "place_id": name, "link_id": link_id, "offset_m": offset_m,
        "direction": direction, "confidence": 0.9, "geometry": line.interpolate(offset_m),
    }  # fmt: skip


def train(train_id, status="planned", **columns):
    return {"train_id": train_id, "train_uid": train_id, "source": "cif", "status": status} | columns


def calls(train_id, *points):
    """Each point is (tiploc, arrival, departure) in seconds after noon, then optionally a dict of columns."""
    return [
        {
            "train_id": train_id, "seq": seq, "tiploc": tiploc, "planned_arrival": at(arrival),
            "planned_departure": at(departure), "stops": arrival != departure,
        }
        | dict(*more)
        for seq, (tiploc, arrival, departure, *more) in enumerate(points, 1)
    ]  # fmt: skip


def steps(train_id, berths, start_s=0, every_s=60):
    return [
        {
            "train_id": train_id, "seq": n + 1, "area_id": "AA", "from_berth": berths[n],
            "to_berth": berths[n + 1], "time": at(start_s + n * every_s),
        }
        for n in range(len(berths) - 1)
    ]  # fmt: skip
