"""What a planner checks first: the counts, the rates, and that a workable timetable fits in its hour."""

from datetime import date

import pytest
from railway import at, berth, calls, link, network, place, steps, through, train
from support import DAY

from railuse.settings import Settings
from railuse.stages.capacity.stages import COMPRESSION
from railuse.stages.routing.stages import ROUTING
from railuse.stages.utilisation.stages import COUNTING

PLACES = [place("WEST", 0), place("MID", 6000), place("EAST", 12000)]


@pytest.fixture(scope="module")
def single():
    return network([link("a", 0, 4000), link("b", 4000, 8000), link("c", 8000, 12000)], PLACES)


def judge(railway, *runs, settings=None, status="planned", **tables):
    return through(
        [ROUTING, COUNTING, COMPRESSION],
        settings,
        **railway,
        trains=[train(f"T{n}", status) for n in range(len(runs))],
        train_calls=[call for n, run in enumerate(runs) for call in calls(f"T{n}", *run)],
        **tables,
    )


def run(start, origin="WEST", terminus="EAST", taken=600, **columns):
    return [(origin, None, start, columns), (terminus, start + taken, None)]


def seconds(rows):
    return [pytest.approx(row["occupancy_pct"] * 36, abs=1) for row in rows]


def test_a_train_that_stands_or_turns_back_in_a_section_counts_once_as_in_utilisation(single):
    made = judge(
        single,
        [("WEST", None, 0), ("MID", 300, 4000), ("EAST", 4300, None)],
        [("WEST", None, 5000), ("MID", 5300, 5500), ("WEST", 5800, None)],
        [("WEST", None, 6000), ("EAST", 6600, 7500), ("WEST", 8100, None)],
    )
    on_links = {row["link_id"]: row["planned_trains"] for row in made["utilisation"]}
    for rows in (made["capacity"], made["capacity_days"]):
        counted = {
            link: sum(row["trains"] for row in rows if row["section_id"] == f"L{link}") for link in "ac"
        }
        # The last train leaves the first section, and passes through it again on its way back.
        assert counted == {"a": on_links["a"] + 1, "c": on_links["c"]} == {"a": 4, "c": 2}


@pytest.mark.parametrize(
    ("chosen", "hourly", "daily"),
    [
        ({"line_type": "suburban"}, 1.18, 1.43),
        ({"line_type": "suburban", "line_types": {"TST": "high_speed"}}, 1.33, 1.67),
        ({"peak_rate": 0.2, "daily_rate": 0.5}, 1.2, 1.5),
    ],
)
def test_every_hour_has_the_hourly_rate_and_the_whole_day_the_daily_one(single, chosen, hourly, daily):
    made = judge(single, run(0), run(18_000), settings=Settings(capacity=chosen | {"headway_s": 864}))
    assert [(row["peak"], row["consumption_pct"]) for row in made["capacity"]] == [
        (peak, pytest.approx(24 * hourly)) for peak in (False, True)
    ]
    (day,) = made["capacity_days"]
    assert (day["hours"], day["occupancy_pct"], day["consumption_pct"]) == (24, 2, pytest.approx(2 * daily))


def test_a_single_lines_time_after_the_hour_belongs_to_the_next(single):
    # Each run and its headway take 1680 s, and the second has 200 s of that in its own hour.
    runs = run(0, taken=1500), run(3400, "EAST", "WEST", 1500), run(5200, taken=1500)
    assert seconds(judge(single, *runs)["capacity"]) == [1680 + 200, 1480 + 180]


def test_trains_that_ran_cannot_have_met_head_on_but_a_plan_can_ask_it(single):
    gaps = [
        {"feed": "td", "start_time": at(-43_200), "end_time": at(43_200)},
        {"feed": "trust", "start_time": at(7200), "end_time": at(43_200)},
    ]
    made = judge(single, run(0), run(400, "EAST", "WEST"), status="ran", feed_gaps=gaps)
    assert seconds(made["capacity"]) == [2 * 780 - 200, 2 * 780]
    assert [(row["kind"], row["hours"]) for row in made["capacity_days"]] == [("actual", 14), ("planned", 24)]


@pytest.mark.parametrize(
    ("stock", "length_m"),
    [
        ({"power_type": "DMU", "timing_load": "A"}, 31),
        ({"power_type": "EMU", "timing_load": "390"}, 260),
        ({"power_type": "D", "timing_load": "1600"}, 501),
        ({"power_type": "D", "timing_load": "n/a"}, 160),
    ],
)
def test_the_timing_load_gives_the_length_that_must_clear_a_block(single, stock, length_m):
    signals = "PQRSTUVWXYZ"
    made = judge(
        single
        | {
            "surveyed_berths": [
                berth(single, n, "abc"[km // 4], km % 4 * 1000) for km, n in enumerate(signals, 1)
            ]
        },
        run(0),
        predicted_steps=[step | {"call_seq": 1} for step in steps("T0", signals, 50, 50)],
        scheduled_trains=[{"train_id": "T0"} | stock],
    )
    assert seconds(made["capacity"]) == [112 + (180 + length_m) / 20]


@pytest.fixture(scope="module")
def two_down_lines():
    links = [link("fast", 0, 12000, track_id="2100"), link("slow", (0, 4), (12000, 4), track_id="2200")]
    return network([*links, link("up", (0, -4), (12000, -4), track_id="1100")], PLACES)


def test_tracks_are_judged_together_only_where_nothing_says_which_is_used(two_down_lines):
    def judged(*runs, **tables):
        rows = judge(two_down_lines, *runs, **tables)["capacity"]
        return [(r["track_known"], r["tracks"], r["routed_occupancy_pct"], r["occupancy_pct"]) for r in rows]

    assert judged(run(0), run(600), run(0, "EAST", "WEST")) == [(False, 2, 10, 5), (True, 1, 5, 5)]
    assert judged(run(0, line="FL"), run(600, line="FL")) == [(True, 1, 10, 10)]
    assert judged(run(0), run(600), run(0, line="SL")) == [(False, 1, 10, 10), (True, 1, 5, 5)]
    giving_way = [{"train_id": "T2", "link_id": "fast"}]
    assert judged(run(0), run(600), run(0), avoided_links=giving_way) == [
        (False, 2, 10, 7.5),
        (False, 2, 5, 7.5),
    ]


def test_a_train_that_joins_part_way_keeps_its_place_in_the_order(single):
    # T1 starts after T0 has entered, but is ahead of it all the way. Eleven more keep it one section.
    later = [run(3600 + 200 * n) for n in range(11)]
    railway = single | {"surveyed_berths": [berth(single, "S", "b", 2500)]}
    first, _ = judge(railway, run(0), run(60, "MID", taken=300), run(300), *later)["capacity"]
    assert seconds([first]) == [3 * 180]


@pytest.mark.parametrize("traffic_change", [0.05, 0.1, 0.4])
@pytest.mark.parametrize(("down_trains", "direction"), [(3, "both"), (12, "down")])
def test_where_sections_end_does_not_decide_which_lines_are_single(
    single, traffic_change, down_trains, direction
):
    runs = [run(-900, "EAST", "WEST"), *(run(900 * n) for n in range(down_trains))]
    made = judge(single, *runs, settings=Settings(capacity={"traffic_change": traffic_change}))
    assert [section["direction"] for section in made["capacity_sections"]] == [direction]


@pytest.mark.parametrize(("day", "hours"), [(date(2024, 3, 31), 23), (DAY, 24), (date(2024, 10, 27), 25)])
def test_a_day_is_as_long_as_the_clocks_make_it(single, day, hours):
    ran = [("WEST", None, 0, {"actual_departure": at(0)}), ("EAST", 600, None, {"actual_arrival": at(600)})]
    made = judge(single, ran, status="ran", day=day)
    assert {
        row["kind"]: (row["hours"], row["occupancy_pct"]) for row in made["capacity_days"]
    } == dict.fromkeys(("planned", "actual"), (hours, round(100 * 180 / (hours * 3600), 2)))
