"""Write a timetable as a JSON SCHEDULE extract."""

import json
from datetime import date
from itertools import chain
from pathlib import Path

import polars as pl

from railuse.synthetic.text import digits, template, write_lines
from railuse.synthetic.timetable_files import (
    DESTINATION,
    ORIGIN,
    SERVICE_CODE,
    Timetable,
    call_texts,
    evening_of,
    with_locations,
)

RECORD = pl.when(ORIGIN).then(pl.lit("LO")).when(DESTINATION).then(pl.lit("LT")).otherwise(pl.lit("LI"))


def quoted(*columns: str) -> dict[str, pl.Expr]:
    return {name: ('"' + pl.col(name) + '"').fill_null("null") for name in columns}


def json_schedules(schedules: pl.DataFrame, calls: pl.DataFrame) -> pl.Series:
    texts = quoted(*call_texts(), "platform", "line") | {"record": RECORD}
    place = '{"location_type":"<record>","record_identity":"<record>","tiploc_code":"<tiploc>",'
    place += '"tiploc_instance":null,"platform":<platform>'
    arrive = ',"arrival":<arrival>,"public_arrival":<public_arrival>,"path":null'
    leave = (
        ',"departure":<departure>,"public_departure":<public_departure>,"line":<line>,'
        '"engineering_allowance":<engineering>,"pathing_allowance":<pathing>,'
        '"performance_allowance":<performance>'
    )
    location = template(
        place + "<arrive><through><leave>}",
        arrive=pl.when(~ORIGIN).then(template(arrive, **texts)),
        through=pl.when(~ORIGIN & ~DESTINATION).then(template(',"pass":<passing>', **texts)),
        leave=pl.when(~DESTINATION).then(template(leave, **texts)),
        **texts,
    )
    schedule = template(
        '{"JsonScheduleV1":{"CIF_bank_holiday_running":null,"CIF_stp_indicator":"<stp>",'
        '"CIF_train_uid":"<uid>","applicable_timetable":"Y","atoc_code":"<operator>",'
        '"new_schedule_segment":{"traction_class":"","uic_code":""},"schedule_days_runs":"<days>",'
        '"schedule_end_date":"<end>","schedule_segment":{"signalling_id":"<headcode>",'
        '"CIF_train_category":"<category>","CIF_headcode":"","CIF_course_indicator":1,'
        f'"CIF_train_service_code":"{SERVICE_CODE}","CIF_business_sector":"??","CIF_power_type":"<power>",'
        '"CIF_timing_load":null,"CIF_speed":"<speed>","CIF_operating_characteristics":null,'
        '"CIF_train_class":null,"CIF_sleepers":null,"CIF_reservations":null,"CIF_connection_indicator":null,'
        '"CIF_catering_code":null,"CIF_service_branding":""<route>},"schedule_start_date":"<start>",'
        '"train_status":"<status>","transaction_type":"Create"}}',
        speed=digits(pl.col("speed"), 3),
        route=',"schedule_location":[' + pl.col("locations") + "]",
    )
    return with_locations(schedules, calls, location).select(schedule).to_series()


def write_json_schedule(file: Path, timetable: Timetable, locations: pl.DataFrame, cut: date) -> None:
    """Write a full extract."""
    header = {
        "classification": "public",
        "timestamp": evening_of(cut),
        "Sender": {"organisation": "Simulated", "application": "NTROD", "component": "SCHEDULE"},
        "Metadata": {"type": "full", "sequence": 1},
    }
    tiploc = template(
        '{"TiplocV1":{"transaction_type":"Create","tiploc_code":"<tiploc>","nalco":"000000",'
        '"stanox":"<stanox>","crs_code":<crs>,"description":null,"tps_description":"<name>"}}',
        name=pl.col("name").str.to_uppercase().str.head(26),
        **quoted("crs"),
    )
    association = template(
        '{"JsonAssociationV1":{"transaction_type":"Create","main_train_uid":"<main_uid>",'
        '"assoc_train_uid":"<other_uid>","assoc_start_date":"<start>T00:00:00Z",'
        '"assoc_end_date":"<end>T00:00:00Z","assoc_days":"<days>","category":"<category>",'
        '"date_indicator":"S","location":"<tiploc>","base_location_suffix":null,'
        '"assoc_location_suffix":null,"diagram_type":"T","CIF_stp_indicator":"P"}}'
    )
    opening = [
        pl.Series([json.dumps({"JsonTimetableV1": header}, separators=(",", ":"))]),
        locations.select(tiploc).to_series(),
        timetable.associations.select(association).to_series(),
    ]
    body = (json_schedules(*chunk) for chunk in timetable.chunks())
    write_lines(file, chain(opening, body, [pl.Series(['{"EOF":true}'])]))
