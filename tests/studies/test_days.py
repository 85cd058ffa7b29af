"""Stale and empty days, as each reader meets them."""

import re
import shutil
from datetime import date

import pandas as pd
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest
from lakes import written

import railuse
from railuse.clock import spans
from railuse.engine.runner import Run, ensure
from railuse.lake.store import open_lake
from railuse.settings import Settings
from railuse.stages.catalogue import STAGES
from railuse.stages.utilisation.stages import COUNTING
from railuse.stages.utilisation.tables import UTILISATION
from railuse.studies.compare.changes import compare
from railuse.studies.days import read_days
from railuse.studies.export import export
from railuse.studies.report.write import write_report
from railuse.studies.train.running import show_train

EMPTY = date(2020, 1, 1)  # before the timetable begins


@pytest.fixture(scope="module")
def lake(demo, tmp_path_factory):
    """The demo, with a day that has no trains, and its first day on links that the track model lacks."""
    root = shutil.copytree(demo.lake, tmp_path_factory.mktemp("days") / "lake")
    ensure(Run(open_lake(root), Settings(), STAGES), COUNTING, EMPTY)
    file = root / f"utilisation/service_date={demo.days[0]}/data.parquet"
    rows = pq.ParquetFile(file).read()
    pq.write_table(
        rows.set_column(0, "link_id", pc.binary_join_element_wise("old", rows["link_id"], "-")), file
    )
    return open_lake(root)


def test_a_sound_lake_has_nothing_to_say(demo):
    days = read_days(open_lake(demo.lake), [UTILISATION], None)
    assert (days.used, days.notes) == (demo.days, [])


def test_days_built_with_other_settings_are_read_and_named(demo):
    days = read_days(
        open_lake(demo.lake), [UTILISATION], demo.days[-2:], Settings(prediction={"history_days": 1})
    )
    assert days.used == list(days.stale) == demo.days[-2:]
    assert "Stale: 2024-06-08, 2024-06-09" in days.notes[0]


def test_compare_averages_only_the_sound_days_and_names_the_rest(demo, lake, tmp_path, capsys):
    compare(lake, [EMPTY, *demo.days[:2]], [demo.days[1]], tmp_path)
    printed = capsys.readouterr().out
    assert f"No trains, so left out: {EMPTY}" in printed
    assert f"another track model, so left out: {demo.days[0]}" in printed
    links = pd.read_csv(tmp_path / "link_changes.csv")
    assert (
        set(links["planned_change_trains"]) == {0}
        and not links["link_id"].astype(str).str.contains("old").any()
    )


def test_a_period_with_no_sound_day_is_refused(demo, lake, tmp_path):
    with pytest.raises(railuse.RailuseError, match="Stale, and built on another track model"):
        compare(lake, demo.days[:1], demo.days[1:2], tmp_path)


def test_the_report_leaves_them_out_and_says_so(demo, lake, tmp_path):
    write_report(lake, [EMPTY, *demo.days[:2]], tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert f"so left out: {EMPTY}" in page and f"so left out: {demo.days[0]}" in page
    assert "Tue 4 Jun 2024" in page and "Mon 3 Jun 2024" not in page


def test_readers_that_hand_on_rows_keep_them_and_name_the_days(demo, lake, tmp_path, capsys, monkeypatch):
    export(lake, "utilisation", None, tmp_path / "use.csv", "csv")
    assert f"another track model: {demo.days[0]}" in capsys.readouterr().out
    assert pd.read_csv(tmp_path / "use.csv")["service_date"].min() == str(demo.days[0])

    monkeypatch.setenv("RAILUSE_MATCHING__SHORTEST_GAP_S", "777")
    show_train(lake, demo.facts.special["stopped"], demo.facts.eventful_day, tmp_path / "train.html")
    assert re.search(r"Stale: .*the setting matching\S* changed", capsys.readouterr().out)


def test_an_opened_lake_warns_and_writes_nothing(demo, lake):
    def state():
        return written(lake.root), {file: file.stat().st_mtime_ns for file in lake.root.rglob("*.json")}

    shutil.rmtree(lake.root / "_state/digests", ignore_errors=True)
    before, opened = state(), railuse.open(lake.root)
    assert list(opened.stale_days()) == [demo.days[0]]
    for read in (lambda: opened.table("utilisation"), lambda: opened.sql("FROM link_traffic LIMIT 1")):
        with pytest.warns(railuse.RailuseWarning) as said:
            read()
        assert [str(each.message)[:9] for each in said] == ["Stale, an", "No trains"]
    assert state() == before


def test_days_in_words():
    assert (
        spans(date(2024, 6, n) for n in (9, 1, 2, 3, 5, 6))
        == "2024-06-01 to 2024-06-03, 2024-06-05, 2024-06-06, 2024-06-09"
    )
