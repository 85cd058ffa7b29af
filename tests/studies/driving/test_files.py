"""Stock and paths as other programs write them."""

import csv
import json

import pytest
from typer.testing import CliRunner

from railuse.cli import app
from railuse.errors import RailuseError
from railuse.settings.driving import DrivingSettings
from railuse.stages.speeds.dynamics import flat_out
from railuse.studies.driving.files.read import read_route, read_stock
from railuse.studies.driving.study import course_for

STOCK = """
trains: [{id: T, name: Two units, formation: [U, U]}]
vehicles:
  - {id: U, vehicle_type: multiple unit, length: 40, mass: 70, load_limit: 10, speed_limit: 144,
     base_resistance: 2, tractive_effort: [[0, 80000], [72, 40000], [144, 20000]]}
"""
ROWS = "paths: [{characteristic_sections: [[500, 72, 0], [1500, 72, 4], [3500, 108, 4], [5500, 108, 0]]}]"
KEYS = """
paths:
  - characteristic_sections:
    - {position: 0, speed: 72}
    - {position: 1000, resistance: 4}
    - {position: 3000, speed: 108}
    - {position: 5e3}
"""
MAPPED = """
paths:
  - characteristic_sections: {0.0: {speed: 72}, 1_000.0: {resistance: 4}, 3000: {speed: 108}, 5000: }
"""


def track(stops, limits, gradients=((0, 0),), position="m", velocity="km/h"):
    return json.dumps(
        {
            "stops": {"unit": position, "values": stops},
            "speed limits": {"units": {"position": position, "velocity": velocity}, "values": limits},
            "gradients": {"units": {"position": position, "slope": "permil"}, "values": gradients},
        }
    )


def saved(folder, text, name="given.yaml", encoding="utf-8"):
    (folder / name).write_text(text, encoding=encoding)
    return folder / name


@pytest.mark.parametrize(
    "text", [ROWS, KEYS, MAPPED, track([0, 5], [[0, 20], [3, 30]], [[0, 0], [1, 4]], "km", "m/s")]
)
def test_every_form_of_path_gives_the_same_route(tmp_path, text):
    route = read_route(saved(tmp_path, text, encoding="utf-16"))
    assert route.edges_m.tolist() == [0, 1000, 3000, 5000]
    assert route.limit_ms == pytest.approx([20, 20, 30])
    assert route.gradient_permille.tolist() == [0, 4, 4]


def test_units_in_multiple_add_up(tmp_path):
    stock = read_stock(str(saved(tmp_path, STOCK)), DrivingSettings())
    assert (stock.mass_kg, stock.length_m, stock.effort_n[0]) == (160_000, 80, 160_000)
    assert stock.davis == pytest.approx((2 * 140 * 9.80665, 0, 0))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (STOCK.replace("mass: 70", "mass: 70000"), "mass of U is 70,000 tonnes.*units"),
        (STOCK.replace("0000]", "0]"), "tractive effort is 160 N.*units"),
        (STOCK.replace("[72,", "[20,").replace("[144,", "[40,"), "look like m/s"),
        (STOCK.replace("[U, U]", "[U, V]"), "names 'V'"),
        (STOCK.replace("length: 40", "length: long"), "vehicles, item 1, length"),
        (STOCK + "  - {", "line 6: it is not YAML"),
        (ROWS, "it is not stock"),
    ],
)
def test_bad_stock_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(RailuseError, match=f"given.yaml: .*{cause}"):
        read_stock(str(saved(tmp_path, text)), DrivingSettings())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ROWS.replace("500,", ".5,"), "length is 5 m.*units"),
        (ROWS.replace("72", "44.44").replace("108", "25"), "look like m/s"),
        (ROWS.replace(", 4]", ", 200]"), "gradient at 1,000 m.*units"),
        (ROWS.replace("3500", "1000"), "section 3 is out of order"),
        (track([0, 900], [[0, 60]], velocity="knots"), "units of 'speed limits' are 'knots'"),
        ("", "it is not a path"),
    ],
)
def test_a_bad_path_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(RailuseError, match=f"given.yaml: .*{cause}"):
        read_route(saved(tmp_path, text))


def test_the_ms_eetc_optimum_and_a_time_below_the_minimum(tmp_path):
    figures = {
        "mass": (391, "t"),
        "rho": (6, "%"),
        "max speed": (140, "km/h"),
        "max traction force": (213.9, "kN"),
        "max traction power": (3_129_277, "W"),
        "max reg braking force": (213.9, "kN"),
        "max reg braking power": (3_129_277, "W"),
        "rolling resistance r0": (5.854, "kN"),
        "rolling resistance r1": (0.0206, "kN/(km/h)"),
        "rolling resistance r2": (0.001, "kN/(km/h)^2"),
        "efficiency traction": (73, "%"),
        "efficiency reg brake": (73, "%"),
    }
    stock = json.dumps({name: {"value": value, "unit": unit} for name, (value, unit) in figures.items()})
    path = track([0, 48_531], [[0, 140], [25_000, 100], [35_000, 140]])
    files = "--stock", saved(tmp_path, stock, "stock.json"), "--path", saved(tmp_path, path, "path.json")
    command = ["drive", *map(str, (*files, "--start-kmh", 3.6, "--end-kmh", 3.6, "--json", "-o", tmp_path))]
    found = json.loads(CliRunner().invoke(app, [*command, "--seconds", "1541"]).stdout)
    assert (found["minimum_s"], found["flat_out_kwh"]) == pytest.approx((1453.5, 528.6), abs=0.1)
    assert found["running_s"] == pytest.approx(1541, abs=1)
    assert found["advised_kwh"] == pytest.approx(440.14, rel=0.005)
    with pytest.raises(RailuseError, match=r"1400 s is below the minimum running time.*1453\.5 s"):
        CliRunner().invoke(app, [*command, "--seconds", "1400"], catch_exceptions=False)


def test_the_running_times_of_trainruns(samples):
    cases = samples / "running-times/trainruns"
    rows = list(csv.DictReader((cases / "expected.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        stock = read_stock(str(cases / f"trains/{row['train']}.yaml"), DrivingSettings())
        fastest = flat_out(course_for(read_route(cases / f"paths/{row['path']}.yaml"), stock))
        assert fastest.seconds == pytest.approx(float(row["seconds"]), rel=0.0075), row
