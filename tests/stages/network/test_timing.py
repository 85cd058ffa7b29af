"""The timeline. A point is (journey, metres, arrival, departure), then False if not firm."""

from dataclasses import fields

import numpy as np

from railuse.stages.network.itinerary import Itinerary
from railuse.stages.network.timing import never_earlier, timeline

UNKNOWN = np.nan


def times(points, metres, journey=0, leaving=False):
    own, point_m, arrival, departure, firm = map(
        np.array, zip(*((*row, True)[:5] for row in points), strict=True)
    )
    unused = dict.fromkeys(column.name for column in fields(Itinerary))
    itinerary = Itinerary.of(
        unused | {"journey": own, "arrival": arrival, "departure": departure, "firm": firm}
    )
    clock = timeline(itinerary, point_m)
    return list(clock.time_at(np.full(len(metres), journey), np.array(metres), leaving=leaving))


def test_time_runs_evenly_between_points_and_stands_at_a_stop():
    points = [(0, 0, 0, 0), (0, 1000, 100, 160), (0, 3000, 260, 260)]
    assert times(points, [500, 1000, 2000]) == [50, 100, 210]
    assert times(points, [500, 1000, 2000], leaving=True) == [50, 160, 210]


def test_beyond_its_timed_points_a_train_runs_at_15_metres_a_second():
    assert times([(0, 300, 100, 100), (0, 1300, 200, 200)], [0, 1450]) == [80, 210]


def test_a_point_with_no_time_or_off_the_path_has_no_say():
    points = [(0, 0, 0, 0), (0, 200, UNKNOWN, UNKNOWN), (0, UNKNOWN, 90, 90), (0, 1000, 100, 100)]
    assert times(points, [200, 500]) == [20, 50]


def test_a_time_that_is_not_firm_counts_only_if_it_lies_between_the_firm_ones():
    for time, expected in ((80, 80), (130, 50), (-10, 50)):
        assert times([(0, 0, 0, 0), (0, 500, time, time, False), (0, 1000, 100, 100)], [500]) == [expected]


def test_time_never_runs_backward_within_a_journey():
    assert times([(0, 0, 0, 0), (0, 1000, 100, 100), (0, 2000, 90, 90)], [1500, 2000]) == [100, 100]
    assert list(never_earlier(np.array([5.0, 3, 7, 2, 1]), np.array([0, 0, 0, 1, 1]))) == [5, 5, 7, 2, 2]


def test_journeys_do_not_affect_each_other():
    points = [(0, 0, 5000, 5000), (0, 1000, 5100, 5100), (1, 0, 0, 0), (1, 1000, 200, 200)]
    assert (times(points, [500, 1150]), times(points, [-150, 500], journey=1)) == ([5050, 5110], [-10, 100])


def test_a_journey_with_no_timed_point_on_its_path_starts_at_their_time():
    assert times([(0, UNKNOWN, 700, 700)], [0, 150]) == [700, 710]
