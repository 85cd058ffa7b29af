"""Predict steps from history where there is some, and from the signals along the track where there is not."""

import numpy as np
import pyarrow as pa

from railuse.arrays import Columns, after, components, firsts, ranges, rows_of
from railuse.engine.decoding import lookup
from railuse.engine.work import Work
from railuse.stages.network.atlas import load_atlas
from railuse.stages.network.itinerary import Itinerary
from railuse.stages.network.timing import SPACING_M, timeline
from railuse.stages.network.wayfinding import PathBook, Routed
from railuse.stages.prediction.laying import LEG_POSITIONS, in_running_order, learned_steps
from railuse.stages.prediction.spreading import spread
from railuse.stages.prediction.tables import AVOIDED_LINKS, PREDICTED_STEPS
from railuse.stages.prediction.ways import chosen_ways

HELD_TRAINS = 40_000  # in memory at once: a national day, or a share of a larger one
BATCH_TRAINS = 2500  # for one thread
KNOWN_STEP_CONFIDENCE = 0.5  # the route is a guess, though trains do make the step
UNSEEN_STEP_CONFIDENCE = 0.2
SIGNALS_PASSED = {
    "blank": np.int64,
    "seq": np.int64,
    "leg": np.int64,
    "place": np.int64,
    "time_s": np.float64,
}


def units(work: Work) -> np.ndarray:
    """A number for each train, which portions that join or divide share."""
    portions = work.arrays("""
        SELECT a.train AS one, b.train AS other FROM associations AS s
        JOIN runs AS a ON s.train_id = a.train_id JOIN runs AS b ON s.other_train_id = b.train_id
        WHERE s.category != 'next'""")
    return components(work.value("SELECT count(*) FROM runs"), portions["one"], portions["other"])


def route_blanks(work: Work, book: PathBook, rows: Columns) -> Routed:
    train = rows["train"][np.diff(rows["journey"], prepend=-1) != 0]
    routed, avoided = spread(book, Itinerary.of(rows), units(work)[train])
    work.load("kept_off", {"train": train[avoided["journey"]], "link": avoided["link"]})
    links = work.arrow("""
        SELECT DISTINCT train_id, link_id FROM kept_off JOIN runs USING (train) JOIN links USING (link)
        ORDER BY ALL""")
    work.append(AVOIDED_LINKS, links)
    return routed


def signals_passed(work: Work, book: PathBook) -> dict[str, np.ndarray]:
    """Route the blanks, and read off the signals that face the train on the way."""
    rows = work.arrays("FROM blank_points")
    signals = work.arrays("""
        SELECT place, arc, offset_m, from_behind FROM spots JOIN places USING (place)
        WHERE place_id IS NOT NULL ORDER BY arc, offset_m, place""")
    if not len(rows["place"]):
        return {name: np.zeros(0, kind) for name, kind in SIGNALS_PASSED.items()}
    points, routed = Itinerary.of(rows), route_blanks(work, book, rows)

    first = firsts(signals["arc"], len(book.atlas.graph.length))
    count = np.diff(first)[routed.arc]
    stretch, signal = np.repeat(np.arange(len(count)), count), ranges(first[routed.arc], count)
    along = signals["offset_m"][signal] - routed.start[stretch]
    on_way = (along > -0.01) & (along < routed.length[stretch] + 0.01) & ~signals["from_behind"][signal]
    # A train ends in the berth of the next signal, or of the one that will let it out again.
    ends_at_stop = np.isnan(after(points.journey, points.journey)) & (points.call_seq > 0)
    final = np.isnan(after(routed.journey, routed.journey)) & np.isin(
        routed.journey, points.journey[ends_at_stop]
    )
    beyond = np.flatnonzero(final[stretch] & (along > 0) & ~(on_way & (along < routed.length[stretch] - 1)))
    beyond = beyond[np.argsort(signals["from_behind"][signal[beyond]], kind="stable")]
    on_way[beyond[np.unique(stretch[beyond], return_index=True)[1]]] = True
    stretch, signal = stretch[on_way], signal[on_way]
    journey, distance = routed.journey[stretch], routed.distance[stretch] + along[on_way]

    # A signal belongs to the leg of the last timing point before it.
    passed = ~np.isnan(routed.point_m)
    marks = np.maximum.accumulate(points.journey[passed] * SPACING_M + routed.point_m[passed])
    behind = np.searchsorted(marks, journey * SPACING_M + distance + 0.02) - 1
    return {
        "blank": rows["blank"][passed][behind],
        "seq": np.arange(len(signal)),
        "leg": rows["leg"][passed][behind],
        "place": signals["place"][signal],
        "time_s": timeline(points, routed.point_m).time_at(journey, distance, leaving=True),
    }


def fill_blanks(work: Work, book: PathBook, legs: Columns, usual: pa.Table) -> pa.Table:
    """Steps for the stretches that history leaves blank, in running order."""
    wanting = rows_of(legs, np.isin(legs["train"], legs["train"][(legs["way"] < 0) | ~legs["joins_on"]]))
    work.load("learned_steps", learned_steps(wanting, usual))
    work.run("prediction/blanks", leg_positions=LEG_POSITIONS)
    work.db.execute("CREATE OR REPLACE TEMP VIEW routed_runs AS FROM runs SEMI JOIN blanks USING (train)")
    work.run("routing/call_places")
    work.run("prediction/blank_points")
    work.load("signals_passed", signals_passed(work, book))
    work.run(
        "prediction/track_steps",
        known_confidence=KNOWN_STEP_CONFIDENCE,
        unseen_confidence=UNSEEN_STEP_CONFIDENCE,
    )
    return work.arrow("FROM track_steps ORDER BY train, position, seq, area_id")


def predict_trains(work: Work, book: PathBook, runs: pa.Table, legs: Columns) -> None:
    work.load("chosen_legs", legs)
    work.view("prediction/usual_steps")
    usual = lookup(work, "FROM usual_steps")
    from_track = fill_blanks(work, book, legs, usual)

    def predicted(first: int) -> pa.Table:
        trains = [first, first + BATCH_TRAINS]
        own_legs, own_blanks = (slice(*np.searchsorted(each["train"], trains)) for each in (legs, from_track))
        return in_running_order(learned_steps(rows_of(legs, own_legs), usual), from_track[own_blanks], runs)

    work.counts["steps predicted from the track alone"] += len(from_track)
    for steps in work.map(predicted, range(legs["train"][0], legs["train"][-1] + 1, BATCH_TRAINS)):
        work.append(PREDICTED_STEPS, steps)
        work.counts["steps predicted"] += len(steps)


def build(work: Work) -> None:
    work.run("prediction/runs")
    runs = lookup(work, "SELECT train_id, train_uid FROM runs ORDER BY train")
    book = PathBook(load_atlas(work))
    work.start(PREDICTED_STEPS, AVOIDED_LINKS)
    work.counts |= {"steps predicted": 0, "steps predicted from the track alone": 0}
    for legs in chosen_ways(work, HELD_TRAINS):
        predict_trains(work, book, runs, legs)
    if not work.value("SELECT count(*) FROM ways"):
        work.notes.append("No earlier TD running: planned paths come from the timetable and the track.")
