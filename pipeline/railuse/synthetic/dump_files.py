"""Write TD and TRUST messages as a collector keeps them: gzipped, one JSON array of messages to a line."""

from collections.abc import Callable
from pathlib import Path

import polars as pl

from railuse.clock import UK
from railuse.synthetic.text import template, write_lines
from railuse.synthetic.timetable_files import SERVICE_CODE

BATCH = 32
CHUNK = BATCH * 4096


def wall_clock(seconds: str) -> pl.Expr:
    utc = pl.from_epoch(seconds).dt.replace_time_zone("UTC")
    return utc.dt.convert_time_zone(UK.key).dt.replace_time_zone(None)


def body_stamp(seconds: str) -> pl.Expr:
    """TRUST bodies give UK time as though it were UTC."""
    return wall_clock(seconds).dt.epoch("ms")


def either(condition: str | pl.Expr, yes: str, no: str) -> pl.Expr:
    return pl.when(condition).then(pl.lit(yes)).otherwise(pl.lit(no))


def td_text(messages: pl.DataFrame) -> pl.Series:
    keys = {"from_berth": "from", "to_berth": "to"} | {
        name: name for name in ("descr", "report_time", "address", "data")
    }
    beats = pl.when(pl.col("msg_type") == "CT").then("time_s")
    timed = messages.with_columns(beat_s=beats).with_columns(
        report_time=wall_clock("beat_s").dt.strftime("%H%M")
    )
    fields = [f',"{key}":"' + pl.col(name) + '"' for name, key in keys.items() if name in timed.columns]
    message = template(
        '{"<msg_type>_MSG":{"time":"<time_s>000","area_id":"<area_id>","msg_type":"<msg_type>"<fields>}}',
        fields=pl.concat_str(fields, ignore_nulls=True),
    )
    return timed.select(message).to_series()


def activation() -> pl.Expr:
    return template(
        '"schedule_source":"<source>","train_uid":"<uid>","schedule_start_date":"<start>",'
        '"schedule_end_date":"<end>","schedule_type":"<type>","schedule_wtt_id":"<headcode>M",'
        '"origin_dep_timestamp":"<origin>","tp_origin_timestamp":"<service_date>",'
        '"creation_timestamp":"<created>","sched_origin_stanox":"<origin_stanox>","tp_origin_stanox":"",'
        '"train_call_type":"AUTOMATIC","train_call_mode":"NORMAL","d1266_record_number":"00000"',
        type=pl.col("stp").replace({"O": "P", "P": "O"}),  # the feed has these two the wrong way round
        origin=body_stamp("origin_s"),
        created=body_stamp("time_s"),
    )


def cancellation() -> pl.Expr:
    return template(
        '"canx_type":"AT ORIGIN","canx_reason_code":"TG","canx_timestamp":"<at>",'
        '"loc_stanox":"<origin_stanox>","dep_timestamp":"<origin>","orig_loc_stanox":"",'
        '"orig_loc_timestamp":"","division_code":"<toc_id>"',
        at=body_stamp("time_s"),
        origin=body_stamp("origin_s"),
    )


def movement() -> pl.Expr:
    late = (pl.col("actual_s") - pl.col("planned_s") // 60 * 60) // 60
    event = either("arrives", "ARRIVAL", "DEPARTURE")
    status = pl.when(late == 0).then(pl.lit("ON TIME")).otherwise(either(late > 0, "LATE", "EARLY"))
    return template(
        '"event_type":"<event>","gbtt_timestamp":"<gbtt>","original_loc_stanox":"",'
        '"planned_timestamp":"<planned>","timetable_variation":"<minutes>","original_loc_timestamp":"",'
        '"current_train_id":"<current_id>","delay_monitoring_point":"true","next_report_run_time":"",'
        '"reporting_stanox":"<stanox>","actual_timestamp":"<actual>","correction_ind":"false",'
        '"event_source":"<entered>","platform":"<platform>","division_code":"<toc_id>",'
        '"train_terminated":"<terminates>","offroute_ind":"false","variation_status":"<status>",'
        '"loc_stanox":"<stanox>","auto_expected":"<automatic>","direction_ind":"<direction>","route":"",'
        '"planned_event_type":"<planned_event>","next_report_stanox":"","line_ind":""',
        event=event,
        gbtt=pl.when("public").then(body_stamp("planned_s") // 60_000 * 60_000),
        planned=body_stamp("planned_s"),
        minutes=late.abs(),
        actual=body_stamp("actual_s"),
        entered=either("automatic", "AUTOMATIC", "MANUAL"),
        platform=pl.col("platform").str.pad_start(2),
        status=status,
        direction=either("down", "DOWN", "UP"),
        planned_event=pl.when("terminates").then(pl.lit("DESTINATION")).otherwise(event),
    )


def change_of_identity() -> pl.Expr:
    pattern = '"current_train_id":"","revised_train_id":"<revised_id>","event_timestamp":"<at>"'
    return template(pattern, at=body_stamp("time_s"))


def trust_text(messages: pl.DataFrame) -> pl.Series:
    bodies = {"0001": activation, "0002": cancellation, "0003": movement, "0007": change_of_identity}
    pattern = (
        '{"header":{"msg_type":"<msg_type>","source_dev_id":"","user_id":"","original_data_source":"<system>",'
        '"msg_queue_timestamp":"<time_s>000","source_system_id":"TRUST"},"body":{<body>,'
        f'"train_id":"<train_id>","toc_id":"<toc_id>","train_service_code":"{SERVICE_CODE}",'
        '"train_file_address":null}}'
    )
    system, numbered = either("automatic", "SMART", "TSIA"), messages.with_row_index()
    texts = [
        numbered.filter(msg_type=kind).select("index", text=template(pattern, body=body(), system=system))
        for kind, body in bodies.items()
    ]
    return pl.concat(texts).sort("index")["text"]


def write_dump(file: Path, messages: pl.DataFrame, text: Callable[[pl.DataFrame], pl.Series]) -> None:
    def batches(chunk: pl.DataFrame) -> pl.Series:
        texts = text(chunk).to_frame("text")
        grouped = texts.group_by(pl.int_range(pl.len()) // BATCH, maintain_order=True).agg("text")
        return "[" + grouped["text"].list.join(",") + "]"

    write_lines(file, map(batches, messages.sort("time_s", maintain_order=True).iter_slices(CHUNK)))


def write_daily_dumps(
    folder: Path, messages: pl.DataFrame, text: Callable[[pl.DataFrame], pl.Series]
) -> None:
    """One file for each UTC date."""
    for (day,), rows in messages.group_by(pl.from_epoch("time_s").dt.date().alias("utc_date")):
        write_dump(folder / f"{folder.name}-{day}.json.gz", rows, text)
