"""A four-track line from WEST to EAST, and a line that crosses over it at MID."""

import random

import pytest
from railway import EAST, NORTH, at, berth, calls, link, network, place, steps, through, train
from shapely import Point, from_wkb
from support import fill

from railuse.engine.graph import Graph, Supplied
from railuse.engine.workspace import Workspace
from railuse.lake.database import connect
from railuse.stages.capacity.stages import COMPRESSION
from railuse.stages.corridors.stages import COUNTING
from railuse.stages.delays.stages import CAUSES
from railuse.stages.delays.whereabouts import points_on_track
from railuse.stages.naming.stages import NAMING
from railuse.stages.routing.stages import ROUTING
from railuse.stages.utilisation.stages import COUNTING as UTILISATION

TRACKS = {"2100": 6, "1100": 2, "2200": -2, "1200": -6}
MILE = 1609.344
LINKS = [
    *(
        link(track, (0, y), (6 * MILE, y), track_id=track) | {"start_yards": 0, "end_yards": 6 * 1760}
        for track, y in TRACKS.items()
    ),
    link("over", (2 * MILE + 40, -4000), (2 * MILE + 40, 4000)) | {"elr": "OVR"},
]
PLACES = [
    *(
        place(name, miles * MILE) | {"crs": name[:3]}
        for name, miles in (("WEST", 0), ("MID", 2), ("FAR", 4), ("EAST", 6))
    ),
    place("SOUTH", 2 * MILE + 40, -4000),
    place("NORTH", 2 * MILE + 40, 4000),
]


@pytest.fixture(scope="module")
def railway():
    return through([NAMING], **network(LINKS, PLACES))


def run(railway, journeys, status="planned", stages=(), **tables):
    """Each journey is its timing points, as `calls` takes them."""
    trains = [train(f"T{n}", status) for n in range(len(journeys))]
    timings = [call for n, points in enumerate(journeys) for call in calls(f"T{n}", *points)]
    return through([ROUTING, COUNTING, *stages], **railway, trains=trains, train_calls=timings, **tables)


def journey(places, start=0):
    times = [start + 200 * n for n in range(len(places))]
    return [
        (name, None if time == start else time, None if time == times[-1] else time + 30)
        for name, time in zip(places, times, strict=True)
    ]


def totals(made, column="planned_trains"):
    names = {row["name"] for row in made["corridor_use"]}
    return {name: sum(row[column] for row in made["corridor_use"] if row["name"] == name) for name in names}


def test_trains_are_added_whatever_they_stop_at_and_a_line_overhead_is_not_cut(railway):
    patterns = [
        ["WEST", "EAST"],
        ["WEST", "MID", "EAST"],
        ["WEST", "FAR", "EAST"],
        ["EAST", "WEST"],
        ["SOUTH", "NORTH"],
    ]
    made = run(railway, [journey(each) for each in patterns])
    assert totals(made) == {
        "West to Mid": 3, "Mid to Far": 3, "Far to East": 3,
        "East to Far": 1, "Far to Mid": 1, "Mid to West": 1, "South to North": 1,
    }  # fmt: skip
    up = next(row for row in made["corridors"] if row["corridor_id"] == "FAR-MID")
    assert (up["direction"], up["elr"], up["mileage"]) == ("up", "TST", "2m 00ch to 4m 00ch")
    shape = from_wkb(up["geometry"])
    assert shape.length == pytest.approx(2 * MILE, abs=2) and shape.coords[0][0] > shape.coords[-1][0]
    assert all(row["actual_trains"] is None for row in made["corridor_use"])


def test_each_corridor_has_every_train_that_goes_through_it(railway):
    chance, order = random.Random(3), ["WEST", "MID", "FAR", "EAST"]
    patterns = [sorted(chance.sample(range(4), chance.randint(2, 4))) for _ in range(40)]
    made = run(railway, [journey([order[n] for n in each], chance.randrange(20_000)) for each in patterns])
    assert totals(made) == {
        f"{order[n].title()} to {order[n + 1].title()}": sum(each[0] <= n < each[-1] for each in patterns)
        for n in range(3)
    }


def test_a_fast_train_counts_in_the_hour_that_it_enters_each(railway):
    made = run(railway, [[("WEST", None, 3500), ("EAST", 4100, None)], journey(["WEST", "MID"], -3600)])
    hours = {(row["corridor_id"], row["hour_start"]) for row in made["corridor_use"]}
    assert hours == {("WEST-MID", at(-3600)), ("WEST-MID", at(0)), ("MID-EAST", at(3600))}


def test_an_hour_that_nothing_recorded_has_no_actual_count(railway):
    seen = [("WEST", None, 0, {"actual_departure": at(0)}), ("EAST", 600, None, {"actual_arrival": at(660)})]
    trains = [train("T0", "ran"), train("T1", "cancelled"), train("T2")]
    timings = [
        *calls("T0", *seen),
        *calls("T1", *journey(["WEST", "EAST"], 3600)),
        *calls("T2", *journey(["WEST", "EAST"], 7200)),
    ]
    gaps = [
        {"feed": feed, "start_time": at(start), "end_time": at(20_000)}
        for feed, start in (("td", -20_000), ("trust", 7200))
    ]
    made = through([ROUTING, COUNTING], **railway, trains=trains, train_calls=timings, feed_gaps=gaps)
    assert [(row["actual_trains"], row["feed_gap"]) for row in made["corridor_use"]] == [
        (1, False),
        (0, False),
        (None, True),
    ]


def test_a_train_that_only_td_knows_is_counted_between_the_listed_stations(railway):
    berths = [berth(railway, name, "2100", 1000 + 1500 * n) for n, name in enumerate("ABCDE")]
    made = through(
        [ROUTING, COUNTING],
        **railway,
        surveyed_berths=berths,
        trains=[train("T0", "ran", source="unplanned")],
        train_steps=steps("T0", "ABCDEF"),
    )
    assert [(row["name"], row["planned_trains"], row["actual_trains"]) for row in made["corridor_use"]] == [
        ("Mid to Far", None, 1)
    ]


def test_a_section_is_named_by_its_ends_line_and_mileage(railway):
    made = run(railway, [journey(["EAST", "MID", "WEST"])], stages=[UTILISATION, COMPRESSION])
    (section,) = made["capacity_sections"]
    assert section["name"] in {
        f"East to West, Up {line}, TST 0m 00ch to 6m 00ch" for line in ("Fast", "Slow")
    }


def test_an_incident_is_named_in_its_train_s_direction_with_a_line_only_if_td_saw_it(railway):
    seen = [("EAST", None, 0, {"actual_departure": at(0)}), ("WEST", 600, None, {"actual_arrival": at(660)})]
    made = run(railway, [seen, journey(["EAST", "FAR", "MID"])], "ran")
    point = Point(EAST + 3 * MILE, NORTH).wkb
    found = {
        "incident_id": ["a", "b", "c"],
        "train_id": ["T0", "T0", "T9"],
        "tiploc": ["EAST", "EAST", "FAR"],
        "geometry": [point, point, None],
        "evidence": ["td", "trust", "trust"],
    }
    columns = "incident_id VARCHAR, train_id VARCHAR, tiploc VARCHAR, geometry BLOB, evidence VARCHAR"
    with connect(threads=1) as db:
        for table in CAUSES.graph.inputs:
            fill(db, table, made.get(table.name, []))
        graph = CAUSES.graph | Graph(supplied=(Supplied("found_incidents", "", columns),))
        space = Workspace(db, graph, {"found_incidents": found})
        space.bind(track_pieces=points_on_track(space))
        names = space.column("SELECT name FROM incidents ORDER BY incident_id").to_pylist()
    assert names[0] in {f"Far to Mid, Up {line}, TST 3m 00ch" for line in ("Fast", "Slow")}
    assert names[1:] == ["Far to Mid, TST 3m 00ch", "At or after Far"]
