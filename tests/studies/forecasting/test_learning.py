"""`railuse learn` and `railuse forecast`, on a lake whose rules are known."""

import json
import random
import shutil
from datetime import UTC, datetime, time, timedelta

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

pytest.importorskip("jax")
pytest.importorskip("lightgbm")

from railuse.errors import RailuseError
from railuse.lake.store import open_lake
from railuse.settings import Settings
from railuse.studies.forecasting import knock_on, knock_on_features, lateness, recurrent, sources
from railuse.studies.forecasting.knock_on_features import WHOLE_RUN, Runs, delay_runs
from railuse.studies.forecasting.models import KnockOnModel, model_before
from railuse.studies.forecasting.scores import find, scored
from railuse.studies.forecasting.sources import open_source

QUICK = Settings(threads=1, learning={"rounds": 30, "epochs": 5})


def forecast(line, lake, first, last=None):
    out = lake.parent / "out"
    said = line.command("forecast", "--lake", lake, "--from", first, "--to", last or first, "--out", out)
    return {file.stem: pd.read_parquet(file) for file in out.glob("*.parquet")} | {"said": said}


@pytest.fixture(scope="module")
def lake(line, tmp_path_factory):
    root = line.build(tmp_path_factory.mktemp("line") / "lake", line.days)
    line.command("learn", "--lake", root, "--from", line.days[0], "--to", line.days[4])
    return root


@pytest.fixture(scope="module")
def written(line, lake):
    return forecast(line, lake, line.days[5], line.days[7])


@pytest.fixture
def copy(lake, tmp_path):
    return shutil.copytree(lake, tmp_path / "lake")


def test_the_models_find_the_rules_and_the_page_shows_them(line, lake, written, open_page):
    late = written["lateness_forecasts"]
    first = late[(late.train_id == f"U00-{line.days[5]:%Y%m%d}") & (late.seq == 1)].set_index("target_seq")
    assert list(first.index) == list(range(2, 17))
    leaving = late[late.train_id.str.startswith("U") & (late.target_seq == late.seq + 1)]
    change = (
        (leaving.forecast_lateness_s - leaving.present_lateness_s).groupby(leaving.target_tiploc).median()
    )
    assert change.pop("P06") == pytest.approx(90, abs=15)
    assert change.abs().max() <= 15

    knock = written["knock_on_forecasts"]
    delays = {row["delay_id"] for day in line.days[5:] for row in line.day_rows(day)["initial_delays"]}
    assert all(set(rows.delay_id) == delays for _, rows in knock.groupby("model"))
    assert (knock[knock.chosen].groupby(["delay_id", "inputs"]).size() == 1).all()
    scores = written["forecast_scores"].query("days == 'forecast' and horizon.isna()")
    r2 = scores[scores.measure == "r2"].set_index("model").value
    assert min(r2.recurrent, r2.trees, r2.recurrent_sized) > 0.7 > 0.4 > r2.line
    assert 70 < scores[scores.measure == "coverage_pct"].value.max() < 97

    costs = written["delay_costs"]
    tight = costs.train_id.str.match(r"U\d[13579]")
    assert len(costs) == 3 * 48 * 17
    assert costs[tight].forecast_minutes.quantile(0.05) > costs[~tight].forecast_minutes.quantile(0.95) + 1

    card = json.loads(next(lake.glob("models/knock_on/*")).read_text())
    assert card["days"] == list(map(str, line.days[:5])) and card["validation_days"] == [str(line.days[4])]
    scale = card["fits"]["whole_run"]["networks"]["thesis"]["scale"]
    used = [name for name, each in zip(card["features"], scale, strict=False) if each]
    assert "end_late_min" in used and set(used) <= set(card["features"][:19])

    text = open_page(lake.parent / "out/forecast.html").inner_text("body")
    assert "A line through primary minutes" in text and "own inferences" in text and "</b> Road" in text


@pytest.mark.parametrize("later_times", ["deleted", "changed"])
def test_nothing_after_its_moment_changes_a_forecast(line, written, copy, later_times):
    day, rng = line.days[5], random.Random(1)
    rows = line.day_rows(day)
    moment = sorted(delay["start_time"] for delay in rows["initial_delays"])[21]
    for call in rows["train_calls"]:
        for event in ("actual_arrival", "actual_departure"):
            if call.get(event) and call[event] > moment:
                call[event] = (
                    None if later_times == "deleted" else moment + timedelta(seconds=rng.randrange(1, 4000))
                )
                call["cancelled"] = True
    begun = [delay for delay in rows["initial_delays"] if delay["start_time"] <= moment]
    rows["initial_delays"] = [delay | {"primary_minutes": 77} for delay in begun]
    rows["knock_on"] = []
    pair = {"train_id": begun[-1]["train_id"], "next_train_id": "X", "seq": 18, "kind": "join"}
    rows["workings"] = [pair | {"booked_s": 0, "least_s": 0, "confidence": 1}]
    line.store(copy, day, rows)
    for later in line.days[6:]:
        shutil.rmtree(copy / f"train_calls/service_date={later}")

    again = forecast(line, copy, day)

    def same(table, query):
        first, second = (each[table].query(query, local_dict=known) for each in (written, again))
        assert len(first) > 50
        return first.reset_index(drop=True).equals(second.reset_index(drop=True))

    known = {"moment": moment, "day": day, "begun": [delay["delay_id"] for delay in begun]}
    assert same("lateness_forecasts", "made_at <= @moment")
    assert same("knock_on_forecasts", "inputs == 'onset' and delay_id in @begun")
    assert same("delay_costs", "service_date == @day")
    assert not same("knock_on_forecasts", "inputs == 'whole_run' and delay_id in @begun")


def test_reports_out_of_order_and_trains_past_midnight_do_not_leak(line, tmp_path):
    eve, day = line.days[:2]
    midnight = datetime.combine(day, time(), UTC)
    moment = midnight + timedelta(hours=9)

    def features(name, later):
        def change(rows):
            for call in rows["train_calls"][::7]:
                call["actual_arrival"] = later

        lake = open_lake(line.build(tmp_path / name, [eve, day], change))
        with open_source(lake, [day], 5, QUICK) as source:
            rows = pa.concat_tables(source.outlooks()).drop_columns("arrived_late_s").to_pandas()
        return rows[rows.moment_s <= moment.timestamp()].reset_index(drop=True)

    first = features("first", moment + timedelta(minutes=1))
    assert len(first) > 500 and first.place_passes.min() > 0
    assert first.equals(features("second", moment + timedelta(hours=3)))


def test_how_days_and_delays_are_batched_changes_no_forecast(line, written, copy, monkeypatch):
    monkeypatch.setattr(sources, "BATCH_CALLS", 2000)
    monkeypatch.setattr(knock_on_features, "MOST_DELAYS", 700)
    again = forecast(line, copy, line.days[5], line.days[7])
    for table in ("lateness_forecasts", "knock_on_forecasts", "delay_costs"):
        pd.testing.assert_frame_equal(again[table], written[table], atol=0.002)


def test_on_shuffled_labels_no_model_beats_a_constant(line, lake):
    rng, days = np.random.default_rng(0), line.days

    def shuffled(rows, label):
        return rows.set_column(
            rows.column_names.index(label), label, rows[label].take(rng.permutation(len(rows)))
        )

    with open_source(open_lake(lake), days, 5, QUICK) as source:
        rows = shuffled(pa.concat_tables(source.outlooks(0.4)), "arrived_late_s")
        [(delays, runs)] = delay_runs(source, [WHOLE_RUN])
    assert delays["actual_minutes"].to_numpy().max() < 100, "only first-order waits count"
    batch = [(shuffled(delays, "actual_minutes"), runs)]

    late = lateness.train(rows, days, days[5:], QUICK, print)
    errors = {name: find(late.scores, name, "mae_s").value for name in lateness.MODELS}
    assert late.chosen == "constant" == min(errors, key=errors.get)
    knock, again = (knock_on.train(batch, days, days[5:], QUICK, print) for _ in range(2))
    assert all(find(knock.scores, name, "r2").value < 0.02 for name in knock_on.MODELS)
    assert knock == again, "training is seeded"


def test_unseen_places_unscheduled_trains_and_missing_feeds_are_stated(line, copy):
    rows, ahead = line.day_rows(line.days[5]), line.day_rows(line.days[6])
    for call in rows["train_calls"]:
        call["tiploc"] = call["tiploc"].replace("P09", "NEW")
    rows["initial_delays"].append(rows["initial_delays"][0] | {"delay_id": "lost", "train_id": "unplanned"})
    for call in ahead["train_calls"]:
        call["actual_arrival"] = call["actual_departure"] = None
    line.store(copy, line.days[5], rows)
    line.store(copy, line.days[6], ahead | {"initial_delays": [], "knock_on": []})
    shutil.rmtree(copy / f"train_calls/service_date={line.days[7]}")

    made = forecast(line, copy, line.days[5], line.days[7])

    late, knock = made["lateness_forecasts"], made["knock_on_forecasts"].set_index(["delay_id", "model"])
    assert set(late[~late.known_place].target_tiploc) == {"P08", "NEW", "P10"}
    assert knock.fallback["lost", "recurrent"]
    assert knock.forecast_minutes["lost", "recurrent"] == knock.forecast_minutes["lost", "line"]
    assert set(made["delay_costs"].service_date) == set(line.days[5:7])
    for words in (
        "no earlier day",
        "no schedule: 1",
        "No TD",
        "No track model",
        "No actual times",
        "Not built",
    ):
        assert words in made["said"]


def test_a_model_that_saw_the_day_or_was_altered_is_refused(line, copy):
    with pytest.raises(RailuseError, match=f"only on days before {line.days[4]}.*{line.days[0]} to"):
        forecast(line, copy, line.days[4], line.days[6])
    [file] = copy.glob("models/knock_on/*")
    text = file.read_text()
    for damaged in (text[:1000], text.replace("leaf_value=", "leaf_value=1", 1), "[]"):
        file.write_text(damaged)
        with pytest.raises(RailuseError, match=f"{file.name}: not a usable model"):
            forecast(line, copy, line.days[5])
    file.write_text(text)
    early = file.rename(file.with_name("2020-01-01_2020-01-05.v2.json"))
    with pytest.raises(RailuseError, match="renamed"):
        model_before(open_lake(copy), KnockOnModel, line.days[0])
    early.rename(file.with_name(file.name.replace(".v2", ".v1")))
    made = forecast(line, copy, line.days[5])
    assert "(by another release)" in made["said"]
    assert len(made["lateness_forecasts"]) and made["knock_on_forecasts"].empty


def test_too_little_to_learn_from_is_said_and_a_winning_baseline_is_used(line, tmp_path):
    def steady(rows):
        rows["knock_on"].clear()
        for call in rows["train_calls"]:
            for event in ("arrival", "departure"):
                if planned := call.get(f"planned_{event}"):
                    call[f"actual_{event}"] = planned + timedelta(minutes=int(call["train_uid"][1:]))

    lake = line.build(tmp_path / "lake", line.days[:4], steady)
    with pytest.raises(RailuseError, match=r"at least 3 days .* has 2"):
        line.command("learn", "--lake", lake, "--from", line.days[0], "--to", line.days[1])
    said = line.command("learn", "--lake", lake, RAILUSE_LEARNING__DAYS="3")
    assert "knock-on cannot be learned" in said and "baseline `persistence` won" in said
    assert [file.name for file in lake.glob("models/*/*")] == [f"{line.days[1]}_{line.days[3]}.v1.json"]
    line.store(lake, line.days[4], line.day_rows(line.days[4]))
    late = forecast(line, lake, line.days[4])["lateness_forecasts"]
    assert set(late.model) == {"persistence"} and late.forecast_lateness_s.equals(late.present_lateness_s)


def test_a_run_has_the_same_answer_in_any_lane_and_the_answer_has_no_cap(line, lake):
    rng, names = np.random.default_rng(0), model_before(open_lake(lake), KnockOnModel, line.days[5]).features
    lengths = np.append(rng.integers(1, 12, 400), [64, 65, 150])
    edges, primary = np.zeros((lengths.sum(), len(names)), np.float32), rng.uniform(0, 100, len(lengths))
    runs = Runs(names, edges, lengths)
    held = runs.starts + rng.integers(0, lengths)
    runs.column("primary_min")[held], runs.column("at_delay")[held] = primary, 1
    network = recurrent.train(runs, 2 * primary, Settings(learning={"epochs": 40}).learning, thesis=False)
    together, some = recurrent.predict(network, runs), np.arange(len(lengths)) % 3 == 2
    assert recurrent.predict(network, runs.where(some)) == pytest.approx(together[some], rel=1e-4)
    assert together.max() > 150 and np.corrcoef(together, primary)[0, 1] > 0.9


def test_intervals_come_from_resampling_days():
    sums = pd.DataFrame({"service_date": [1, 2, 3], "errors": [100.0, 100, 400]})
    sums = sums.assign(model="trees", horizon=0, cases=10, squared_errors=0, persistence_errors=400)
    sums = sums.assign(covered=8, widths=0)
    error = find(scored("lateness", [sums]), "trees", "mae_s")
    assert (error.cases, error.low, error.value, error.high) == (30, 10, 20, 40)
    assert find(scored("lateness", [sums]), "trees", "gain_pct").value == 50
    assert find(scored("lateness", [sums[:2]]), "trees", "mae_s").low is None
