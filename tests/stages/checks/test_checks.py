from datetime import timedelta

from support import DAY, build_stage

from railuse.feeds.tables import TRUST_MESSAGES
from railuse.lake.store import open_lake, partition
from railuse.settings import Settings
from railuse.stages.checks.stages import CHECKS, VOLUMES, like_days


def check(td=(), matched=(), **settings):
    """Each sequence gives a figure for successive days, ending on the day checked. None is no data."""
    volumes = [
        {"service_date": DAY - timedelta(back), "feed": "td", "messages": count}
        for back, count in enumerate(reversed(td))
        if count
    ]
    steps = [
        {"service_date": DAY - timedelta(back), "train_id": "T" if n < tenths else None}
        for back, tenths in enumerate(reversed(matched))
        for n in range(10)
    ]
    out = build_stage(CHECKS, settings=Settings(checks=settings), feed_volumes=volumes, train_steps=steps)
    return {row["measure"]: (row["value"], row["usual"], row["warning"]) for row in out["day_checks"]}


def test_volumes_count_each_step_once_and_leave_a_missing_feed_out():
    heard = [("CA", "0001"), ("CA", "0003"), ("CT", None), ("CA", "0001")]
    out = build_stage(VOLUMES, td_messages=[{"msg_type": kind, "to_berth": berth} for kind, berth in heard])
    assert out["feed_volumes"] == [{"feed": "td", "messages": 2}]


def test_a_strike_day_warns_and_is_still_published():
    assert check(td=[1000, 1100, 900, 200]) == {"td_steps": (200, 1000, True)}


def test_one_strike_day_does_not_move_what_is_usual():
    assert check(td=[1000, 200, 1000, 600]) == {"td_steps": (600, 1000, True)}


def test_a_small_fall_warns_only_if_the_setting_says_so():
    assert not check(td=[1000, 800])["td_steps"][2]
    assert check(td=[1000, 800], volume_fall_pct=10)["td_steps"][2]


def test_a_feed_that_stops_is_unknown_and_warns():
    assert check(td=[1000, None]) == {"td_steps": (None, 1000, True)}


def test_a_fall_in_match_rate_warns():
    assert check(matched=[10, 10, 8]) == {"matched_pct": (80, 100, True)}


def test_a_first_day_has_nothing_to_fall_from():
    assert check(td=[5], matched=[1]) == {"td_steps": (5, None, False), "matched_pct": (10, None, False)}
    assert check() == {}


def test_a_sunday_is_set_only_against_earlier_sundays(tmp_path):
    lake = open_lake(tmp_path, create=True)
    for offset in range(-16, 8):
        folder = lake.root / partition(TRUST_MESSAGES, DAY + timedelta(offset))
        folder.mkdir(parents=True)
        (folder / "dump.parquet").touch()
    sunday = DAY - timedelta(1)
    assert [(each - sunday).days for each in like_days(lake, Settings(), sunday)] == [-14, -7, 0]
    assert [(each - DAY).days for each in like_days(lake, Settings(), DAY)] == [-7, -6, -5, -4, -3, 0]
