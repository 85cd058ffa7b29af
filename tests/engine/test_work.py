"""What a stage can ask of its `Work`."""

from datetime import date

from railuse.engine.work import Work
from railuse.lake import database
from railuse.settings import Settings

DAY = date(2024, 6, 3)


def test_each_view_keeps_its_own_parameters_as_values(monkeypatch):
    monkeypatch.setattr(database, "query_text", lambda query: "SELECT $day, $name, $name_too")
    with database.connect(threads=1) as db:
        work = Work(db, DAY, Settings())
        work.view("some/first", name="King's $day", name_too=[1, 2], spare=0)
        work.view("some/second", name="Bank", name_too=None)
        assert db.sql("FROM first").fetchall() == [(DAY, "King's $day", [1, 2])]
        assert db.sql("FROM second").fetchall() == [(DAY, "Bank", None)]


def test_a_build_leaves_a_core_to_each_other_build_and_takes_it_back():
    others = [0]
    with database.connect(threads=3) as db:
        work = Work(db, DAY, Settings(), cores_taken=lambda: others[0])
        for others[0], threads in ((1, 2), (5, 1), (0, 3)):
            assert work.column("SELECT current_setting('threads')").to_pylist() == [threads]
