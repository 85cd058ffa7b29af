"""Extracts as people really hold them, whole and damaged."""

import io
import zipfile
from datetime import date

import pytest
from extract_files import Point, Schedule, Timetables, cif_extract, json_extract

from railuse.feeds.schedules import extracts

POINTS = (Point("ALPHA", departure="0800"), Point("BETA", passes="0815"), Point("OMEGA", arrival="0830"))
THREE = [Schedule(f"A0000{n}", headcode=f"2A0{n}", points=POINTS) for n in (1, 2, 3)]
ALL = ["2A01", "2A02", "2A03"]


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda text: text.replace("\n", "\r\n"),
        lambda text: "\ufeff" + "\n\n".join(line.rstrip() for line in text.splitlines()),
    ],
    ids=["crlf", "bom, trimmed and blank lines"],
)
def test_line_endings_do_not_matter(timetables, extract, rewrite):
    read = timetables.add(full=rewrite(extract(THREE)))
    assert (read.errors, read.set_aside) == ([], {})
    assert len(timetables.calls()) == 9


@pytest.mark.parametrize("size", [70, 700])
def test_block_size_does_not_matter(tmp_path, extract, size, monkeypatch):
    whole, cut = Timetables(tmp_path / "whole"), Timetables(tmp_path / "cut")
    whole.add(full=extract(THREE))
    monkeypatch.setattr(extracts, "BLOCK_BYTES", size)
    cut.add(full=extract(THREE))
    assert cut.resolve() == whole.resolve()


def test_an_rdg_zip_with_comments_and_extra_services(timetables):
    extra = "HD".ljust(80) + "\n" + cif_extract([Schedule("Z00001")]).partition("\n")[2]
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("RJTTF001.MCA", f"/!! Start of file\n{cif_extract(THREE)}/!! End of file\n")
        archive.writestr("RJTTF001.ZTR", extra)
    assert timetables.add(rdg=packed.getvalue()).errors == []
    assert timetables.headcodes() == ALL


def test_an_extract_with_no_trailer_is_refused_whole(timetables, extract):
    update = extract([THREE[0].deleted(), THREE[1]], 1, full=False)
    (error,) = timetables.add(full=extract(THREE), cut_short=update[:-120]).errors
    assert "cut_short" in error and "trailer" in error
    assert timetables.headcodes() == ALL


def test_two_extracts_in_one_stream_are_refused(timetables, extract):
    (error,) = timetables.add(joined=extract(THREE) + extract([], 1, full=False)).errors
    assert "joined" in error and "another extract" in error


def test_a_header_with_no_date_is_refused(timetables):
    (error,) = timetables.add(undated=cif_extract(THREE).replace("3105242100", "3113242100")).errors
    assert "undated" in error and "3113242100" in error


def test_stray_and_corrupt_cif_records_are_set_aside(timetables):
    head, *lines = cif_extract(THREE).splitlines()
    lines[3] = lines[3].replace("0815", "8:15")
    lines[5] = "??" + lines[5][2:]  # the second BS, which orphans the four records after it
    read = timetables.add(full="\n".join([head, "CRBETA    OO9Z99", *lines]))
    assert sorted(read.set_aside.values()) == [1, 1, 5]
    assert [(c["headcode"], c["seq"]) for c in timetables.calls()] == [
        *[("2A01", seq) for seq in (1, 2)],
        *[("2A03", seq) for seq in (1, 2, 3)],
    ]


def test_a_schedule_with_no_terminus_is_not_half_run(timetables):
    timetables.add(full=cif_extract(THREE).replace("LTOMEGA", "/!!", 1))
    assert timetables.headcodes() == ALL[1:]
    assert timetables.resolve()["counts"] == {"schedules left out for having fewer than two timing points": 1}


def test_corrupt_json_lines_are_set_aside_and_numbers_accepted(timetables):
    head, first, second, *rest = json_extract(THREE).replace('"100"', "100").splitlines()
    read = timetables.add(full="\n".join([head, first[:90], "[1]", second.replace("2024-01-01", "?"), *rest]))
    assert read.set_aside == {"not a JSON timetable record": 2, "unreadable schedule record": 1}
    assert [(t["headcode"], t["speed_mph"]) for t in timetables.resolve()["scheduled_trains"]] == [
        ("2A03", 100)
    ]


@pytest.fixture
def sample(samples):
    return lambda name: (samples / "feeds" / name).read_bytes()


def test_the_southern_extract(timetables, sample):
    read = timetables.add(full=sample("southern-full-2018-08-04.json.gz"))
    assert (read.records["extract_schedules"], read.set_aside) == (20_093, {})
    assert [len(timetables.headcodes(date(2018, 8, day))) for day in (6, 11, 12)] == [2786, 2462, 1545]


@pytest.mark.parametrize(
    ("name", "schedules", "strays"),
    [
        ("toc-update-2017-03-01.cif.gz", 16_985 + 1_780 + 366, 0),
        ("toc-update-excerpt-2020-06-28.cif", 113, 0),
        ("rdg-cut-down-2020-03-20.zip", 20_000, 77_644),
    ],
)
def test_real_cif_samples(timetables, name, schedules, strays, sample):
    read = timetables.add(**{name: sample(name)})
    assert (read.errors, read.records["extract_schedules"]) == ([], schedules)
    assert sum(count for reason, count in read.set_aside.items() if "stray" in reason) == strays
