"""Dates and times as loggers and spreadsheets write them."""

import io
from datetime import date, time

import pytest
import xlsxwriter
from inbox_files import NOON, at

from railuse.feeds import tabular
from railuse.feeds.files import streams

FORMS = [
    "03-Jun-24 12:00:01",
    "03-06-2024 12:00:01",
    "03.06.24 12:00:01",
    "3rd June 2024 12:00:01 p.m.",
    "Jun 3 2024 12:00:01 PM",
    "Mon, 03 Jun 2024 13:00:01 +0100",
    "Mon Jun  3 13:00:01 BST 2024",
    "03/Jun/2024:12:00:01 +0000",
    "12:00:01 03/06/2024",
    "2024-06-03_12-00-01",
    "2024/06/03 13:00:01 GMT+01:00",
    "20240603T120001Z",
    "20240603120001",
    "20240603120001000",
    "45446.5000115741",
    "1.717416001E+12",
    f"{NOON + 1000:,}",
]


def log(*times):
    rows = (f"{each};AB;{number:04};0003;1A01\n" for number, each in enumerate(times))
    return "time;area;from;to;descr\n" + "".join(rows)


def test_each_way_of_writing_a_time_is_read(place):
    place.ingest({"log": log(*FORMS)})
    read = {FORMS[int(berth)]: when for berth, when in place.rows("td_messages", "from_berth, time")}
    assert read == dict.fromkeys(FORMS, at("2024-06-03 12:00:01"))


@pytest.mark.parametrize("formatted", [True, False])
def test_a_workbooks_date_and_time_cells(place, formatted):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["date", "time", "area", "from", "to", "descr"])
        for column, (value, form) in enumerate(
            [(date(2024, 6, 3), "dd/mm/yy"), (time(12, 0, 1), "hh:mm:ss")]
        ):
            sheet.write_datetime(1, column, value, book.add_format({"num_format": form} if formatted else {}))
        sheet.write_row(1, 2, ["AB", 1, 3, "1A01"])
    place.ingest({"log": content.getvalue()})
    assert place.rows("td_messages", "time") == [at("2024-06-03 12:00:01")]


@pytest.mark.parametrize(
    ("times", "order", "first", "warned"),
    [
        (["6/3/2024 12:00:01 PM"], None, date(2024, 6, 3), True),
        (["06/03/2024 12:00"], None, date(2024, 3, 6), True),
        (["06/03/2024 12:00"], "month_first", date(2024, 6, 3), False),
        (["06/03/2024 12:00", "06/13/2024 12:00"], None, date(2024, 6, 3), False),
        (["6/3/2024 1:00 PM", "13/3/2024 1:00 PM"], None, date(2024, 3, 6), False),
    ],
)
def test_an_order_of_day_and_month_that_nothing_settles_is_warned_of(place, times, order, first, warned):
    done = place.ingest({"log": log(*times)}, date_order=order, log_timezone="UTC")
    assert place.rows("td_messages", "service_date")[0] == first
    assert ["feeds.date_order" in note for note in done.notes] == [True] * warned


def test_a_log_keeps_one_order_through_all_its_batches(place, monkeypatch):
    monkeypatch.setattr(streams, "BLOCK_BYTES", 70_000)
    monkeypatch.setattr(tabular, "LOG_BATCH_BYTES", 1000)
    done = place.ingest({"log": log(*["06/12/2024 12:00"] * 3000, "06/13/2024 12:00")})
    assert "'06/13/2024' has the month first" in done.errors[0]
    assert not done.records


def test_a_refusal_quotes_the_value(place):
    assert "1.53E+12" in place.ingest({"log": log("1.53E+12")}).errors[0]


def test_a_local_log_goes_through_octobers_repeated_hour(place):
    clock = ["00:50", "01:10", "01:55", "01:05", "01:58", "02:05"]
    place.ingest({"log": log(*(f"2024-10-27 {each}" for each in clock))}, log_timezone="Europe/London")
    true = [f"{when:%H:%M}" for _, when in place.rows("td_messages", "from_berth, time")]
    assert true == ["23:50", "00:10", "00:55", "01:05", "01:58", "02:05"]
