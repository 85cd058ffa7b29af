import random
from datetime import UTC, date, datetime, timedelta

import geopandas
import numpy as np
import pyarrow.parquet as pq
import pytest
from support import DAY, fill, railuse

from railuse.errors import RailuseError
from railuse.feeds.ingest import ingest
from railuse.lake.database import connect
from railuse.lake.store import WHOLE, open_lake, partition
from railuse.lake.write import stage_file
from railuse.settings import load_settings
from railuse.settings.delays import DelaySettings
from railuse.stages.network.tables import LOCATIONS
from railuse.stages.section_delays.tables import SECTION_DELAYS
from railuse.stages.trains.tables import TRAIN_CALLS
from railuse.studies.delay_fits.fits import fit_range, predict_lateness
from railuse.studies.delay_fits.rules import read_rules

SATURDAY = date(2024, 6, 8)
HEADINGS = "from_tiploc,to_tiploc,movement,minimum_s,minimum_headway_s\n"


def store(lake, table, rows, day=DAY):
    (lake.root / partition(table, day)).mkdir(parents=True)
    with connect(threads=1) as db:
        fill(db, table, rows)
        stage_file(db, table, lake.root / partition(table, day) / WHOLE)


def run(uid, planned_s, delay_s, headway_s=None, section=("A", "B", "B", "start_to_stop")):
    return dict(zip(("from_tiploc", "to_tiploc", "towards_tiploc", "movement"), section, strict=True)) | {
        "train_uid": uid,
        "planned_s": planned_s,
        "planned_headway_s": headway_s,
        "delay_s": delay_s,
        "start_lateness_s": 600,
        "end_lateness_s": 600 + delay_s,
        "over_threshold": delay_s >= 180,
    }


def lake_of(folder, runs):
    lake = open_lake(folder / "lake", create=True)
    store(lake, SECTION_DELAYS, [row | {"train_id": str(n), "seq": 1} for n, row in enumerate(runs)])
    return lake


def only_fit(lake, **options):
    (fit,) = fit_range(lake, [DAY], DelaySettings(), **options).sections.to_pylist()
    return fit


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    """A to B loses a minute, less half of any allowance; the dwell at B loses 20 s; B to C regains 100 s."""
    runs = [
        run(f"S{extra}", 300 + extra, 60 - extra // 2 + noise)
        for extra in (0, 30, 60)
        for noise in (-9, 9) * 2
    ]
    runs += [run(f"S{n % 3}", 30, 20, section=("B", "B", "C", "dwell")) for n in range(12)]
    runs += [run("S0", 400, -100, section=("B", "C", "C", "start_to_pass"))]
    runs += [run("S0", 100, 25, section=("D", "E", "E", "pass_to_stop"))] * 10
    lake = lake_of(tmp_path_factory.mktemp("line"), runs)
    store(lake, SECTION_DELAYS, [], SATURDAY)
    places = [
        {"tiploc": t, "easting_m": 500_000 + x, "northing_m": 150_000} for t, x in (("A", 0), ("B", 4000))
    ]
    store(lake, LOCATIONS, places)
    start = datetime(2024, 6, 3, 8, tzinfo=UTC)
    booked = [("A", 0, 0), ("B", 330, 360), ("C", 760, 760), ("D", 900, 900), ("E", 1000, 1000)]
    calls = [
        {
            "train_id": "NEW-20240603",
            "train_uid": "NEW",
            "seq": seq,
            "tiploc": tiploc,
            "stops": tiploc in "ABE",
            "planned_arrival": start + timedelta(seconds=arrival) if tiploc != "A" else None,
            "planned_departure": start + timedelta(seconds=departure) if tiploc != "E" else None,
        }
        for seq, (tiploc, arrival, departure) in enumerate(booked, 1)
    ]
    store(lake, TRAIN_CALLS, calls)
    return lake


def test_the_regressions_agree_with_numpy(tmp_path):
    dice = random.Random(1)
    services = [(f"S{n}", dice.randrange(300, 480, 30), dice.randrange(180, 700, 30)) for n in range(20)]
    seen = {uid: [dice.randint(-60, 120) for _ in range(dice.randint(1, 4))] for uid, _, _ in services}
    runs = [run(uid, planned, delay, headway) for uid, planned, headway in services for delay in seen[uid]]
    fit = only_fit(lake_of(tmp_path, [*runs, run("S0", services[0][1], 900)]))
    means = [sum(delays) / len(delays) for delays in seen.values()]
    weights = [len(delays) for delays in seen.values()]
    for prefix, column in (("", 1), ("headway_", 2)):
        times = [service[column] for service in services]
        extra = np.array(times) - min(times)
        (slope, intercept), covariance = np.polyfit(extra, means, 1, w=np.sqrt(weights), cov=True)
        moments = np.cov(extra, means, aweights=weights)
        expected = {
            "intercept_s": intercept,
            "intercept_t": intercept / covariance[1, 1] ** 0.5,
            "slope": slope,
            "slope_t": slope / covariance[0, 0] ** 0.5,
            "r_squared": moments[0, 1] ** 2 / moments.diagonal().prod(),
        }
        assert {name: fit[prefix + name] for name in expected} == pytest.approx(expected, abs=1e-3)
    assert (fit["runs"], fit["over_threshold_runs"], fit["services"]) == (len(runs), 1, 20)


def test_an_allowance_that_never_varies_gives_the_mean(tmp_path):
    fit = only_fit(lake_of(tmp_path, [run("S1", 300, 10), run("S2", 300, 20), run("S3", 300, 60)]))
    assert (fit["model"], fit["intercept_s"], fit["slope"], fit["headway_slope"]) == ("mean", 30, None, None)
    assert not fit["keeps_losing"]  # three runs show nothing


def test_places_that_keep_losing_time_have_a_cure_and_a_shape(line):
    losing = fit_range(line, [DAY], DelaySettings()).losing.to_pylist()
    assert [
        (row["from_tiploc"], row["cure_s"], row["cure_method"], bool(row["geometry"])) for row in losing
    ] == [
        ("A", 90, "regression", True),
        ("D", 25, "mean", False),
        ("B", 20, "mean", True),
    ]


def test_lateness_builds_up_and_is_never_negative(line):
    fits = fit_range(line, [DAY], DelaySettings())
    rows = predict_lateness(line, fits, [DAY], "NEW").to_pylist()
    assert [(row["delay_s"], row["lateness_s"]) for row in rows] == [
        (45, 45),
        (20, 65),
        (-100, 0),
        (None, 0),
        (25, 25),
    ]
    assert predict_lateness(line, fits, [DAY], "NEW", 120)["lateness_s"].to_pylist() == [
        165,
        185,
        85,
        85,
        110,
    ]


def test_a_rule_for_the_movement_beats_one_for_the_section(tmp_path):
    lake = lake_of(tmp_path, [run(f"S{extra}", 300 + extra, 60 - extra // 2) for extra in (0, 30, 60)])
    rules = tmp_path / "rules.csv"
    rules.write_text(f"\ufeff{HEADINGS}a,b,,200,150\n\nA,B,start_to_stop,240\n", encoding="utf-8")
    fit = only_fit(lake, rules=read_rules(rules))
    assert (fit["minimum_s"], fit["minimum_source"], fit["minimum_headway_s"]) == (240, "rules", 150)
    assert (fit["intercept_s"], fit["slope"]) == (90, -0.5)


def test_rules_from_the_inbox_are_used_unless_others_are_given(tmp_path):
    lake = lake_of(tmp_path, [run(f"S{extra}", 300 + extra, 60 - extra // 2) for extra in (0, 30, 60)])
    inbox, other = tmp_path / "rules.csv", tmp_path / "other.csv"
    inbox.write_text("From;To;Movement;Minimum (min)\nA;B;start_stop;4,5\nA;B;start_stop;4,5\n")
    other.write_text(HEADINGS + "A,B,,200\n")
    ingest(lake, load_settings(lake=lake.root, inbox=[inbox]))
    assert only_fit(lake)["minimum_s"] == 270
    assert only_fit(lake, rules=read_rules(other))["minimum_s"] == 200


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "expected one list of planning rules"),
        (HEADINGS + "A,B,,soon,60\n", "line 2: unreadable minimum_s"),
        (HEADINGS + "A,B,,60,-5\n", "line 2: a time is negative"),
        (HEADINGS + "A,B,,90000\n", "line 2: a time is over a day"),
        (HEADINGS + "A,,,60\n", "line 2: to_tiploc is not a TIPLOC"),
        (HEADINGS + "A,B,fly,60\n", "line 2: movement is not one of"),
        (HEADINGS + "A,B,,60,60,60\n", "line 2: row with more cells"),
        (HEADINGS + "A,B,,60\nA,B,,90\n", "line 3: an earlier line"),
        (HEADINGS + "Ä,B,,60\n", "line 2: from_tiploc is not a TIPLOC"),
    ],
)
def test_bad_rules_are_refused_by_line(tmp_path, text, complaint):
    (tmp_path / "rules.csv").write_bytes(text.encode("latin-1"))
    with pytest.raises(RailuseError, match=f"rules.csv: .*{complaint}"):
        read_rules(tmp_path / "rules.csv")


def test_a_range_with_no_rows_has_no_fits(line):
    fits = fit_range(line, [SATURDAY], DelaySettings())
    assert (fits.sections.num_rows, fits.losing.num_rows) == (0, 0)


def test_the_command_writes_the_fits_the_layer_and_a_prediction(line, tmp_path):
    done = railuse("delays", "--lake", line.root, "--weekdays", "--train", "new", "--out", tmp_path)
    assert "3 keep losing time" in done.stdout
    layer = geopandas.read_parquet(tmp_path / "losing_places.parquet")
    assert layer.crs.to_epsg() == 27700
    assert list(layer.geom_type.dropna()) == ["LineString", "Point"]
    assert pq.read_table(tmp_path / "section_fits.parquet").num_rows == 4
    assert pq.read_table(tmp_path / "predicted_lateness.parquet")["lateness_s"][-1].as_py() == 25


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--from", "2020-01-01"], "no section_delays for 2020-01-01"),
        (["--from", SATURDAY], "no run or dwell"),
        (["--train", "OLD", "--on", DAY], "no schedule has the UID 'OLD'"),
        (["--rules", "absent.csv"], "absent.csv"),
        (["--out", "lake/fits"], "inside the lake"),
    ],
)
def test_the_command_says_what_is_wrong(line, arguments, complaint):
    done = railuse("delays", "--lake", line.root, *arguments, check=False, cwd=line.root.parent)
    assert done.returncode and complaint in done.stderr
