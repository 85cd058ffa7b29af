"""The knock-on features that come from planned paths. They need none of the `learn` extra."""

from collections import defaultdict
from datetime import UTC, datetime, time, timedelta

from support import DAY, fill

from railuse.engine.graph import Graph
from railuse.engine.workspace import Workspace
from railuse.lake.database import connect
from railuse.stages.routing.tables import PATH_POINTS, TRAVERSALS
from railuse.studies.forecasting.graphs import KNOCK_ON_FEATURES, TIMETABLE_PAIRS

NOON = datetime.combine(DAY, time(12), UTC)


def first_trains_edge(*paths):
    """Each path is its links in order. Trains reach their last link 5 minutes apart, and take 1 over it."""
    traversals, points = [], []
    for number, links in enumerate(paths):
        train = {"train_id": f"T{number}", "kind": "planned"}
        points.append(train | {"call_seq": 1, "distance_m": 0})
        for seq, link in enumerate(links, 1):
            entry = NOON + timedelta(minutes=5 * number + seq - len(links))
            place = {
                "seq": seq,
                "link_id": link,
                "direction": 1,
                "distance_m": 1000 * (seq - 1),
                "length_m": 1000,
            }
            traversals.append(
                train | place | {"entry_time": entry, "exit_time": entry + timedelta(minutes=1)}
            )
    with connect(threads=1) as db:
        fill(db, TRAVERSALS, traversals)
        fill(db, PATH_POINTS, points)
        work = Workspace(db, TIMETABLE_PAIRS | KNOCK_ON_FEATURES | Graph(asks=("edge_tracks",)))
        work.bind(booked_pairs=defaultdict(list), turnround_s=300, first=DAY, last=DAY)
        select = "SELECT junctions, junction_headway_s, following_headway_s FROM edge_tracks"
        return work.rows(f"{select} WHERE train = hash('T0')")[0]


def test_paths_that_come_onto_a_link_from_different_links_meet_at_a_junction():
    assert first_trains_edge("AC", "BC") == (1, 240, None)


def test_a_trains_origin_is_no_junction():
    assert first_trains_edge("C", "BC") == first_trains_edge("BC", "C") == (0, None, 240)
