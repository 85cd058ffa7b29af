"""TD and TRUST messages that a logger has flattened, put back into the feeds' own terms."""

import polars as pl
import pyarrow as pa
import pyarrow.compute as pc

from railuse.engine.workspace import Workspace
from railuse.feeds.files.staging import MemberSink
from railuse.feeds.graphs import LOGGED
from railuse.feeds.lists.cells import Cells
from railuse.feeds.lists.codes import ODD_AREA, code, spoilt, spoilt_reason
from railuse.feeds.lists.headings import Match, identify
from railuse.feeds.lists.layouts import LOGS, TD_LOG, TRUST_TEXTS, TRUST_TIMES
from railuse.feeds.messages.collecting import SIGNALLING, Messages
from railuse.feeds.messages.filing import FEEDS
from railuse.feeds.messages.gathering import sliced
from railuse.feeds.messages.log_times import LogTimes, joined


def add_flat_messages(messages: Messages, texts: pa.Table) -> None:
    """JSON objects with no wrapper: a logger's lines, or TRUST bodies that have lost their headers."""
    headings = messages.ask("FROM flat_keys", texts)[0].to_pylist()
    for layout in reversed(LOGS):
        if not len(texts) or not (match := identify(headings, messages.settings, [layout])):
            continue
        pointers = [
            "/" + headings[each].replace("~", "~0").replace("/", "~1") for each in match.columns.values()
        ]
        found = messages.ask("SELECT json_extract_string(text, $keys) FROM texts", texts, keys=pointers)[0]
        rows = pl.DataFrame(
            {field: pc.list_element(found, index) for index, field in enumerate(match.columns)}
        )
        ours = rows["area_id" if layout is TD_LOG else "train_id"].is_not_null()
        if layout is not TD_LOG:
            ours &= rows.select(
                pl.any_horizontal(pl.col(set(TRUST_TIMES) & set(rows.columns)).is_not_null())
            ).to_series()
        rows = rows.with_columns(pl.from_arrow(texts).get_columns())  # type: ignore[union-attr]
        for (member,), group in rows.filter(ours).group_by("member", maintain_order=True):
            add_log(messages, group, match, messages.staging.sinks[member])
        texts = texts.filter((~ours).to_arrow())
    messages.reject(texts, "not a TD, TRUST or VSTP message")


def add_log(messages: Messages, rows: pl.DataFrame, match: Match, sink: MemberSink) -> None:
    messages.catch_up()
    messages.members.add(sink.number)
    sink.kinds.add(match.layout.kind)
    cells = Cells.of(rows, match, sink)
    log_times = messages.logs.setdefault(sink.number, LogTimes(sink, messages.settings))
    fields = (td_fields if match.layout is TD_LOG else trust_fields)(cells, log_times)
    text = pl.concat_str(pl.col(list(match.columns)).fill_null(""), separator=",")
    texts = cells.rows.select("line", text=text).with_columns(member=pl.lit(sink.number, pl.Int32))
    feed = match.layout.name
    as_read = {f"{feed}_as_read": sliced(fields.to_arrow())}
    messages.keep(
        feed, Workspace(messages.db, LOGGED).arrow(FEEDS[feed].checked, **as_read), texts.to_arrow()
    )


def td_fields(cells: Cells, log_times: LogTimes) -> pl.DataFrame:
    msg_type = code("msg_type").str.strip_suffix("_MSG")
    cells.skip(msg_type.str.contains("^S[A-Z]$"), SIGNALLING)
    if not cells.has("msg_type"):
        has_from, has_to = pl.col("from_berth").is_not_null(), pl.col("to_berth").is_not_null()
        msg_type = pl.when(has_from & has_to).then(pl.lit("CA")).when(has_from).then(pl.lit("CB"))
        msg_type = msg_type.when(has_to).then(pl.lit("CC"))
    cells.reject(ODD_AREA, "TD message whose area is not letters and digits")
    for field in ("from_berth", "to_berth", "headcode"):
        restore(cells, field)
    times = joined(cells.rows["date"], cells.rows["time"]) if cells.has("date") else cells.rows["time"]
    return cells.rows.select(
        log_times.instants(times, log_times.settings.log_timezone).alias("time"),
        code("area_id"),
        msg_type.alias("msg_type"),
        pl.when(msg_type.is_in(["CA", "CB"])).then("from_berth"),
        pl.when(msg_type.is_in(["CA", "CC"])).then("to_berth"),
        "headcode",
    )


def restore(cells: Cells, field: str) -> None:
    """Berths and descriptions have four characters. A log has few distinct ones, so each is read once."""
    if cells.rows[field].str.contains("^[A-Z0-9]{4}$").all():
        return
    value = code(field, 4)
    lost = spoilt(value)
    if field == "headcode":  # a description may be any text, and 100 may have been 1E02 or 0100
        value = pl.when(pl.col(field).str.contains(r"^[\d.,]+([Ee]\+\d+)?$")).then(value).otherwise(field)
        lost |= pl.col(field).str.contains(r"^[1-9]0{0,2}(\.0)?$|^\d{5}") & value.str.contains(r"^\d+$")
    read = cells.rows.select(pl.col(field).drop_nulls().unique()).with_columns(value=value, lost=lost)
    what = "description" if field == "headcode" else "berth"
    cells.reject(pl.col(field).is_in(read.filter("lost")[field].implode()), spoilt_reason(what))
    cells.rows = cells.rows.with_columns(pl.col(field).replace(read[field], read["value"]))


def trust_fields(cells: Cells, log_times: LogTimes) -> pl.DataFrame:
    """A body time that has been written out with its offset is true; any other is as the feed sent it."""
    rows = cells.rows
    sent, *body = TRUST_TIMES
    with_offset = pl.any_horizontal(pl.col(body).str.contains(r"(?i):.*(BST|\+01(:?00)?)$").fill_null(False))
    return rows.select(
        *(
            code(name, 5 * name.endswith("stanox")) if name.endswith(("stanox", "msg_type")) else name
            for name in TRUST_TEXTS
            if name not in ("toc_id", "schedule_start_date", "schedule_end_date")
        ),
        code("toc_id", 2),
        *(
            log_times.dates(rows[name]).cast(pl.String).alias(name)
            for name in ("schedule_start_date", "schedule_end_date")
        ),
        log_times.instants(rows[sent], log_times.settings.log_timezone).alias(sent),
        *(log_times.instants(rows[name], "UTC").alias(name) for name in body),
        as_sent=~with_offset,
    )
