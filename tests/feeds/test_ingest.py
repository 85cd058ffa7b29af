"""Keeping the lake in step with an inbox that changes."""

import gzip
import os
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from inbox_files import DAY_MS, NOON, Place, lines, step

from railuse.errors import RailuseError
from railuse.feeds import reader
from railuse.feeds.ingest import ingest
from railuse.lake.store import open_lake
from railuse.settings import Settings

FIRST = lines([step(1), step(2, NOON + DAY_MS)])
SECOND = lines([step(3)])
BERTHS = "area_id,berth\nAB,0001\n"
PIN = "kind,area_id,code,signal_id\nberth,AB,1,AB1\n"
SCRIPT = """
import sys
from pathlib import Path
from railuse.feeds.ingest import ingest
from railuse.lake.store import open_lake
from railuse.settings import Settings
ingest(open_lake(Path(sys.argv[2])), Settings(inbox=[sys.argv[1]], threads=1))
"""


def test_an_unchanged_rerun_touches_nothing_and_imports_nothing_heavy(place):
    place.ingest({"td": FIRST, "berths.csv": BERTHS, "README": "Dumps from June"})
    before = {file: file.stat().st_mtime_ns for file in place.lake.root.rglob("*.parquet")}
    script = SCRIPT + "assert not {'duckdb', 'numpy', 'polars', 'pyarrow'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", script, place.inbox, place.lake.root], check=True)
    done = place.ingest()
    assert (done.read, done.unchanged) == ({}, 3)
    assert "README: not recognised" in done.notes[0]
    assert {file: file.stat().st_mtime_ns for file in place.lake.root.rglob("*.parquet")} == before


def test_a_renamed_or_copied_file_is_not_parsed_again(place):
    place.ingest({"td": FIRST})
    (place.inbox / "td").rename(place.inbox / "moved")
    assert not place.ingest({"old/copy": FIRST}).read
    assert place.rows("source_files", "file") == ["moved", "old/copy"]
    assert place.rows("td_messages", "from_berth") == ["0001", "0002"]


def test_a_correction_replaces_the_old_rows_even_with_the_same_size_and_mtime(place):
    stat = place.put("td", FIRST).stat()
    place.ingest()
    os.utime(place.put("td", FIRST.replace(b"1A01", b"2B02")), ns=(stat.st_atime_ns, stat.st_mtime_ns))
    place.ingest()
    assert place.rows("td_messages", "headcode") == ["2B02", "2B02"]
    assert len(list(place.lake.root.glob("td_messages/*/*"))) == 2


@pytest.mark.parametrize(
    "spoilt", [b"", b"<html>502</html>", gzip.compress(FIRST, mtime=0)[:12], FIRST[:-40]]
)
def test_a_bad_correction_loses_nothing_until_a_good_one_comes(place, spoilt):
    place.ingest({"td": FIRST, "berths": BERTHS})
    done = place.ingest({"td": spoilt, "berths": "area_id,berth\n"})
    assert place.rows("td_messages", "from_berth") == ["0001", "0002"]
    assert place.rows("listed_berths") == [("AB", "0001")]
    assert place.ingest().errors == done.errors != []
    place.ingest({"td": FIRST.replace(b"1A01", b"2B02")})
    assert place.rows("td_messages", "headcode") == ["2B02", "2B02"]


def test_what_stays_when_files_leave_the_inbox(place):
    place.ingest({"td": FIRST, "berths": BERTHS, "steps": "area_id,from,to\nAB,1,2", "pins": PIN})
    assert place.rows("overrides", "code") == ["0001"]
    shutil.rmtree(place.inbox)
    place.ingest({"newer berths": "area_id,berth\nCD,0002\n"})
    assert len(place.rows("td_messages")) == 2
    assert place.rows("listed_steps") == [("AB", "0001", "0002")]
    assert place.rows("listed_berths") == [("CD", "0002")]
    assert place.rows("overrides") == []


def test_a_run_on_another_inbox_does_not_withdraw_overrides(place, tmp_path):
    place.ingest({"pins": PIN})
    (tmp_path / "other").mkdir()
    ingest(place.lake, Settings(inbox=[tmp_path / "other"]))
    assert place.rows("overrides", "code") == ["0001"]


def test_a_table_deleted_from_the_lake_comes_back(place):
    place.ingest({"td": FIRST, "berths": BERTHS})
    before = place.contents()
    for table in ("td_messages", "listed_berths", "source_files"):
        shutil.rmtree(place.lake.root / table)
    place.ingest()
    assert place.contents() == before


def test_order_of_arrival_does_not_matter(tmp_path):
    smart = "TD,FROMBERTH,TOBERTH,STANOX,BERTHOFFSET\n"
    files = {
        "a": FIRST + b"junk\n",
        "b": SECOND,
        "smart 1": smart + "AB,1,2,11111,+5\nAB,7,8,11111,0\n",
        "smart 2": smart + "AB,1,2,11111,-9\nAB,2,3,22222,0\nAB,3,4,22222,0\n",
    }
    at_once, one_by_one = Place(tmp_path / "1"), Place(tmp_path / "2")
    at_once.ingest(files)
    for name in reversed(files):
        one_by_one.ingest({name: files[name]})
    assert at_once.contents() == one_by_one.contents()
    assert at_once.rows("smart_steps", "from_berth, offset_s") == [
        ("0001", -9),
        ("0002", 0),
        ("0003", 0),
        ("0007", 0),
    ]


def test_hidden_and_partial_files_links_and_lakes_are_passed_over(place):
    place.put("sub/td", FIRST)
    for name in (".hidden", ".git/objects", "~$signals.xlsx", "td.json.part"):
        place.put(name, SECOND)
    (place.inbox / "sub/loop").symlink_to(place.inbox)
    (place.inbox / "broken").symlink_to("nowhere")
    os.mkfifo(place.inbox / "pipe")
    place.lake = open_lake(place.inbox / "lake", create=True)
    place.ingest()
    done = place.ingest()
    assert place.rows("source_files", "file") == ["sub/td"]
    assert [note.split("/")[-1] for note in done.notes] == [
        "td.json.part: still being written, so left for next time"
    ]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can tell")
def test_a_file_that_is_open_for_writing_waits(place):
    with (place.inbox / "td").open("wb", buffering=0) as stream:
        stream.write(FIRST)
        assert "still being written" in place.ingest().notes[0]
        assert not place.rows("td_messages")
    assert place.ingest().records == {"td_messages": 2}


def test_a_file_that_grows_while_it_is_read_waits(place, monkeypatch):
    read_all = reader.Reader.read_all
    with monkeypatch.context() as patch:
        patch.setattr(
            reader.Reader, "read_all", lambda *given: (read_all(*given), place.put("td", FIRST + SECOND))
        )
        assert "still being written" in place.ingest({"td": FIRST}).notes[0]
    assert not place.rows("td_messages")
    assert place.ingest().records == {"td_messages": 3}


def test_a_missing_inbox_is_named(place):
    place.inbox.rmdir()
    with pytest.raises(RailuseError, match="inbox: no such inbox"):
        place.ingest()


class Killed(BaseException):
    pass


@pytest.mark.parametrize("changes_again", [False, True])
def test_a_run_stopped_at_any_change_to_the_lake_is_put_right_by_the_next(
    tmp_path, monkeypatch, changes_again
):
    start, clean = Place(tmp_path / "start"), Place(tmp_path / "clean")
    start.ingest({"td": FIRST.replace(b"1A01", b"9Z99"), "pins": PIN})
    (start.inbox / "pins").unlink()
    last = FIRST.replace(b"1A01", b"2B02") if changes_again else FIRST
    clean.ingest({"td": last})
    allowed = None

    def stopping(change):
        def changed(*arguments, **options):
            nonlocal allowed
            if allowed is not None and (allowed := allowed - 1) < 0:
                raise Killed
            return change(*arguments, **options)

        return changed

    monkeypatch.setattr(Path, "replace", stopping(Path.replace))
    monkeypatch.setattr(Path, "unlink", stopping(Path.unlink))
    original = start.lake.root
    for stop in range(100):
        start.lake = open_lake(shutil.copytree(original, tmp_path / str(stop)))
        allowed = stop
        try:
            start.ingest({"td": FIRST})
        except Killed:
            allowed = None
            start.ingest({"td": last})
            assert start.contents() == clean.contents(), f"stopped at change {stop}"
        else:
            break
    assert 8 < stop < 99


def test_kill_9_leaves_no_lock_and_no_stray_piece(tmp_path):
    killed, clean = Place(tmp_path / "killed"), Place(tmp_path / "clean")
    killed.put("td", FIRST)
    die = "import os, pathlib\nreplace = pathlib.Path.replace\n"
    die += "pathlib.Path.replace = lambda *given: (replace(*given), os.kill(os.getpid(), 9))\n"
    run = subprocess.run([sys.executable, "-c", die + SCRIPT, killed.inbox, killed.lake.root])
    assert run.returncode == -signal.SIGKILL
    assert len(killed.contents()) == 1
    killed.ingest({"td": SECOND})
    clean.ingest({"td": SECOND})
    assert killed.contents() == clean.contents()


def test_the_real_recordings_load_with_their_known_counts(place, samples):
    feeds = samples / "feeds"
    inbox = [*feeds.glob("td-*"), *feeds.glob("trust-*"), feeds / "messages", samples / "other"]
    done = ingest(place.lake, Settings(inbox=inbox))
    assert (done.errors, done.notes, place.rows("rejected_records")) == ([], [], [])
    steps = "count(*) FILTER (msg_type = 'CA' AND service_date = '2017-01-19')"
    movements = "count(*) FILTER (msg_type = '0003' AND service_date = '2017-01-18')"
    assert place.rows("td_messages", steps) == [3704]
    assert place.rows("trust_messages", movements) == [1333]
    assert (done.records["track_model"], done.records["smart_steps"], done.read["VSTP"]) == (673, 142, 3)


def test_files_read_side_by_side_are_stored_in_the_order_of_their_names(tmp_path):
    """The first file is held up until a later copy of it has been started on."""
    inbox, last_started = tmp_path / "inbox", threading.Event()
    inbox.mkdir()
    for name, content in {"a": FIRST, "b": SECOND, "c": FIRST}.items():
        (inbox / name).write_bytes(content if isinstance(content, bytes) else content.encode())

    def hold_up(name):
        if name == "c":
            last_started.set()
        assert name != "a" or last_started.wait(60)

    def stored(name, threads, *on_file):
        lake = open_lake(tmp_path / name, create=True)
        done = ingest(lake, Settings(inbox=[inbox], threads=threads), *on_file)
        return done, {file.relative_to(lake.root): file.read_bytes() for file in lake.root.rglob("*.parquet")}

    done, files = stored("together", 4, hold_up)
    assert (done.read, done.unchanged) == ({"TD": 2}, 1)
    assert (done, files) == stored("in_turn", 1)


def test_a_file_named_like_the_start_of_its_error_gets_the_whole_message(place):
    (error,) = place.ingest({"line": PIN.replace("berth", "bridge")}).errors
    assert error == f"{place.inbox / 'line'}: line 2: kind is not berth, signal or location"
