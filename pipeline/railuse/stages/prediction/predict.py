"""Predict steps from history where there is some, and from the signals along the track where there is not."""

import numpy as np
import pyarrow as pa

from railuse.arrays import Columns, after, best_rows, components, matching_rows, rows_of
from railuse.engine.decoding import lookup
from railuse.engine.work import Work
from railuse.stages.network.atlas import load_atlas
from railuse.stages.network.itinerary import Itinerary
from railuse.stages.network.timing import SPACING_M, timeline
from railuse.stages.network.wayfinding import PathBook, Routed
from railuse.stages.prediction.laying import all_steps, learned_steps
from railuse.stages.prediction.spreading import spread
from railuse.stages.prediction.tables import AVOIDED_LINKS, PREDICTED_STEPS
from railuse.stages.prediction.ways import chosen_ways

HELD_TRAINS = 40_000  # in memory at once: a national day, or a share of a larger one
BATCH_TRAINS = 2500  # for one thread


def units(work: Work) -> np.ndarray:
    """A number for each train, which portions that join or divide share."""
    trains = work.value("SELECT count(*) FROM trains_to_predict")
    return components(trains, *work.arrays("FROM portion_pairs").values())


def route_gaps(work: Work, book: PathBook, rows: Columns) -> Routed:
    train = rows["train"][np.diff(rows["journey"], prepend=-1) != 0]
    routed, avoided = spread(book, Itinerary.of(rows), units(work)[train])
    giving_way = {"train": train[avoided["journey"]], "link": avoided["link"]}
    work.append(AVOIDED_LINKS, work.arrow("FROM avoided_links", giving_way=giving_way))
    return routed


def signals_passed(work: Work, book: PathBook) -> Columns:
    """Route the gaps, and read off the signals that face the train on the way."""
    rows = work.arrays("FROM gap_points")
    if not len(rows["place"]):
        return dict.fromkeys(("gap", "seq", "leg", "place", "time_s"), np.zeros(0))
    points, routed = Itinerary.of(rows), route_gaps(work, book, rows)

    signals = work.arrays("FROM spots WHERE at_signal ORDER BY arc, offset_m, place")
    stretch, signal = matching_rows(signals["arc"], routed.arc)
    along = signals["offset_m"][signal] - routed.start[stretch]
    on_way = (along > -0.01) & (along < routed.length[stretch] + 0.01) & ~signals["from_behind"][signal]
    # A train ends in the berth of the next signal, or of the one that will let it out again.
    ends_at_stop = np.isnan(after(points.journey, points.journey)) & (points.call_seq > 0)
    final = np.isnan(after(routed.journey, routed.journey)) & np.isin(
        routed.journey, points.journey[ends_at_stop]
    )
    beyond = np.flatnonzero(final[stretch] & (along > 0) & ~(on_way & (along < routed.length[stretch] - 1)))
    on_way[beyond[best_rows(stretch[beyond], signals["from_behind"][signal[beyond]])]] = True
    stretch, signal = stretch[on_way], signal[on_way]
    journey, distance = routed.journey[stretch], routed.distance[stretch] + along[on_way]

    # A signal belongs to the leg of the last timing point before it.
    passed = ~np.isnan(routed.point_m)
    marks = np.maximum.accumulate(points.journey[passed] * SPACING_M + routed.point_m[passed])
    behind = np.searchsorted(marks, journey * SPACING_M + distance + 0.02) - 1
    return {
        "gap": rows["gap"][passed][behind],
        "seq": np.arange(len(signal)),
        "leg": rows["leg"][passed][behind],
        "place": signals["place"][signal],
        "time_s": timeline(points, routed.point_m).time_at(journey, distance, leaving=True),
    }


def fill_gaps(work: Work, book: PathBook, legs: Columns, usual: pa.Table) -> pa.Table:
    """Steps for the stretches that history has none for, in running order."""
    wanting = rows_of(legs, np.isin(legs["train"], legs["train"][(legs["way"] < 0) | ~legs["joins_on"]]))
    with work.given(steps_from_history=learned_steps(wanting, usual)):
        return work.arrow("FROM track_steps", gap_signals=signals_passed(work, book))


def predict_trains(work: Work, book: PathBook, names: pa.Table, legs: Columns) -> None:
    with work.given(chosen_legs=legs):
        usual = lookup(work, "FROM usual_steps")
        from_track = fill_gaps(work, book, legs, usual)

    def predicted(first: int) -> pa.Table:
        trains = [first, first + BATCH_TRAINS]
        own_legs, own_gaps = (slice(*np.searchsorted(each["train"], trains)) for each in (legs, from_track))
        return all_steps(learned_steps(rows_of(legs, own_legs), usual), from_track[own_gaps], names)

    work.counts["steps predicted from the track alone"] += len(from_track)
    for steps in work.map(predicted, range(legs["train"][0], legs["train"][-1] + 1, BATCH_TRAINS)):
        work.append(PREDICTED_STEPS, steps)
        work.counts["steps predicted"] += len(steps)


def build(work: Work) -> None:
    names = lookup(work, "SELECT train_id, train_uid FROM trains_to_predict ORDER BY train")
    book = PathBook(load_atlas(work), work.map)
    work.start(PREDICTED_STEPS, AVOIDED_LINKS)
    work.counts |= {"steps predicted": 0, "steps predicted from the track alone": 0}
    for legs in chosen_ways(work, HELD_TRAINS):
        predict_trains(work, book, names, legs)
    if not work.value("SELECT count(*) FROM ways"):
        work.notes.append("No earlier TD running: planned paths come from the timetable and the track.")
