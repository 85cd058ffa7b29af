"""Turn the cells of each kind of reference list into rows of its table."""

from collections.abc import Callable
from difflib import get_close_matches

import polars as pl

from railuse.feeds import tables
from railuse.feeds.files.streams import ContentError, ForeignError
from railuse.feeds.lists.cells import Cells, whole_numbers
from railuse.feeds.lists.codes import ODD_AREA, code, elr, spoilt, spoilt_reason, stanox
from railuse.feeds.lists.headings import simplified
from railuse.feeds.lists.line_profile import line_profile
from railuse.feeds.lists.mileage import mileage_yards, miles_yards
from railuse.feeds.lists.positions import point
from railuse.lake.schema import Table

REMARK = "row that is a remark or a total"
DAY_S = 86_400
STEP_TYPES = ["B", "F", "T", "D", "E", "C", "I"]
MOVEMENTS = ["start_pass", "start_stop", "pass_pass", "pass_stop", "dwell"]
STEP = (code("area_id"), code("from_berth", 4), code("to_berth", 4))
CODES = (code("tiploc"), stanox(), code("crs"), pl.col("name"))
LINE = (elr(), code("track_id"))
FOR_REMARKS = (
    "note",
    "comment",
    "remark",
    "reason",
    "why",
    "source",
    "name",
    "description",
    "date",
    "author",
)


def blank(*fields: str) -> pl.Expr:
    return pl.all_horizontal(pl.col(fields).is_null())


def reject_spoilt(cells: Cells, *berths: str) -> None:
    cells.reject(pl.any_horizontal(spoilt(code(each, 4)) for each in berths), spoilt_reason("berth"))


def blank_spoilt(cells: Cells, value: pl.Expr, what: str) -> None:
    """For a field that its row can do without."""
    cells.report(spoilt(value), f"{spoilt_reason(what)}, left blank")
    cells.rows = cells.rows.with_columns(pl.when(~spoilt(value)).then(value))


def smart(cells: Cells) -> pl.DataFrame:
    reject_spoilt(cells, "from_berth", "to_berth")
    blank_spoilt(cells, code("platform"), "platform")
    cells.reject(blank("area_id") | blank("from_berth", "to_berth"), "SMART row with no area or no berth")
    cells.reject(ODD_AREA, "SMART row whose area is not letters and digits")
    implied = pl.when(blank("to_berth")).then(pl.lit("F")).when(blank("from_berth")).then(pl.lit("T"))
    step_type = pl.coalesce(code("step_type"), implied, pl.lit("B"))
    cells.reject(~step_type.is_in(STEP_TYPES), "SMART row of unknown step type")
    offset = whole_numbers(cells.number("offset_s"))
    return cells.rows.select(
        *STEP, step_type, code("event"), offset, stanox(), code("platform"), "from_line", "to_line"
    )


def corpus(cells: Cells) -> pl.DataFrame:
    cells.skip(blank("tiploc") & stanox().is_null(), "locations with neither TIPLOC nor STANOX")
    return cells.rows.select(CODES)


def locations(cells: Cells) -> pl.DataFrame:
    return corpus(cells).with_columns(point(cells))


def signals(cells: Cells) -> pl.DataFrame:
    """Every row is kept, placed or not, so that `asset_row` can count the list's rows."""
    blank_spoilt(cells, elr(), "ELR")
    blank_spoilt(cells, pl.col("description"), "signal name")
    description = cells.rows["description"].fill_null(cells.rows["name"])
    if description.str.contains(r"(?i)\d|\bsig").sum() < description.count() / 5:
        raise ForeignError("it lists things on the railway that are not signals")
    return cells.rows.select(description, "name", "asset_type", *LINE, mileage_yards(cells), *point(cells))


def waymarks(cells: Cells) -> pl.DataFrame:
    cells.skip(code("unit").str.starts_with("K"), "waymarks in kilometres")
    cells.reject(spoilt(elr()), spoilt_reason("ELR"))
    cells.rows = cells.rows.with_columns(mileage_yards(cells), *point(cells))
    cells.reject(
        blank("elr") | blank("mileage_yards") | blank("easting_m"), "waymark with no line, mileage or place"
    )
    return cells.rows.with_columns(elr())


def berths(cells: Cells) -> pl.DataFrame:
    reject_spoilt(cells, "berth")
    cells.reject(ODD_AREA, "listed berth whose area is not letters and digits")
    cells.reject(blank("area_id") | blank("berth"), "listed berth with no area or name")
    return cells.rows.select(code("area_id"), code("berth", 4))


def steps(cells: Cells) -> pl.DataFrame:
    cells.reject(ODD_AREA, "listed step whose area is not letters and digits")
    reject_spoilt(cells, "from_berth", "to_berth")
    cells.reject(
        blank("area_id") | blank("from_berth") | blank("to_berth"), "listed step that lacks an area or berth"
    )
    return cells.rows.select(STEP)


def overrides(cells: Cells) -> pl.DataFrame:
    kind = pl.col("kind").str.to_lowercase()
    cells.rows = cells.rows.with_columns(mileage_yards(cells), *point(cells))
    cells.refuse(
        ~kind.is_in(["berth", "signal", "location"]).fill_null(False),
        "kind is not berth, signal or location",
    )
    cells.refuse(blank("code"), "code is blank")
    cells.refuse((kind == "berth") & blank("area_id"), "a berth needs its area_id")
    cells.refuse(ODD_AREA, "area_id is not letters and digits")
    nowhere = blank("link_id", "easting_m") & (blank("elr") | blank("mileage_yards"))
    cells.refuse(
        nowhere & ((kind != "berth") | blank("signal_id")),
        "it needs a link_id, an elr and mileage, an easting and northing, or for a berth a signal_id",
    )
    pinned = pl.when(kind == "berth").then(code("code", 4)).otherwise(code("code"))
    for value in (pinned, pl.col("signal_id"), pl.col("link_id"), elr()):
        cells.refuse(spoilt(value), f"it has a {spoilt_reason('code')}")
    area = pl.when(kind == "berth").then(code("area_id")).alias("area_id")
    cells.rows = cells.rows.with_columns(kind, pinned, area, *LINE)
    drop_second_pins(cells)
    return cells.rows


def drop_second_pins(cells: Cells) -> None:
    thing = ["kind", "area_id", "code"]
    fields = [column.name for column in tables.OVERRIDES.columns]
    cells.skip(~pl.struct(fields).is_first_distinct(), "repeated overrides")
    rows = cells.rows.with_columns(first=pl.col("line").min().over(thing))
    for line, first, *names in rows.filter(pl.col("line") > pl.col("first"))["line", "first", *thing].rows():
        name = " ".join(filter(None, names))
        cells.sink.note(f"lines {first} and {line} give two pins for {name}, and only the first is used")
    cells.skip(~pl.struct(thing).is_first_distinct(), "second pins for one thing")


def name_unknown_headings(cells: Cells) -> None:
    """In a list typed by hand, a heading that means nothing is most likely misspelt."""
    match = cells.match
    for column, heading in enumerate(match.headings):
        known = column in match.columns.values() or simplified(heading).startswith(FOR_REMARKS)
        if heading and not known:
            meant = get_close_matches(heading.lower()[:40], set(match.layout.fields) - set(match.columns), 1)
            advice = f". Is it {meant[0]}?" if meant else ""
            cells.sink.note(f"the heading {heading[:40]!r} is not known, so its column is not used{advice}")


def planning_rules(cells: Cells) -> pl.DataFrame:
    def seconds(name: str) -> pl.Series:
        value = cells.number(f"{name}_s", grouped=True).fill_null(cells.number(f"{name}_min") * 60)
        return whole_numbers(value).alias(f"{name}_seconds")

    if cells.has("no_unit"):
        raise ContentError(f"the heading {cells.heading('no_unit')!r} has no unit. End it with _s or _min")
    movement = pl.col("movement").str.to_lowercase().str.replace_all(r"[\s/_-]+(to[\s_-]+)?", "_")
    cells.rows = cells.rows.with_columns(seconds("minimum"), seconds("headway"))
    for end in ("from_tiploc", "to_tiploc"):
        cells.refuse(~code(end).str.contains("^[A-Z0-9]{1,7}$").fill_null(False), f"{end} is not a TIPLOC")
    cells.refuse(~movement.is_in(MOVEMENTS), f"movement is not one of {', '.join(MOVEMENTS)}")
    cells.refuse(blank("minimum_seconds", "headway_seconds"), "it gives no minimum or headway as a number")
    cells.refuse(pl.min_horizontal("minimum_seconds", "headway_seconds") < 0, "a time is negative")
    cells.refuse(pl.max_horizontal("minimum_seconds", "headway_seconds") > DAY_S, "a time is over a day")
    section = [code("from_tiploc"), code("to_tiploc"), movement]
    cells.skip(
        ~pl.struct(*section, "minimum_seconds", "headway_seconds").is_first_distinct(), "repeated rules"
    )
    cells.refuse(~pl.struct(section).is_first_distinct(), "an earlier line gives this movement other times")
    return cells.rows.select(*section, minimum_s="minimum_seconds", headway_s="headway_seconds")


def track(cells: Cells) -> pl.DataFrame:
    """The fields of each link, still with its `line`, by which its geometry is found."""
    cells.reject(blank("link_id"), "track link with no id")
    in_km = cells.rows["unit"].str.contains("(?i)^k").fill_null(False)
    ends = [whole_numbers(miles_yards(cells, end, in_km)).alias(f"{end}_yards") for end in ("start", "end")]
    link_id = pl.col("link_id").str.replace(r"^(\d+)\.0+$", "$1")
    return cells.rows.select("line", link_id, *LINE, *ends)


READERS: dict[str, tuple[Table, Callable[[Cells], pl.DataFrame]]] = {
    "smart": (tables.SMART_STEPS, smart),
    "corpus": (tables.LOCATION_CODES, corpus),
    "locations": (tables.LOCATION_POINTS, locations),
    "signals": (tables.SIGNAL_ASSETS, signals),
    "waymarks": (tables.WAYMARKS, waymarks),
    "berths": (tables.LISTED_BERTHS, berths),
    "steps": (tables.LISTED_STEPS, steps),
    "overrides": (tables.OVERRIDES, overrides),
    "planning_rules": (tables.PLANNING_RULES, planning_rules),
    "line_profile": (tables.LINE_PROFILE, line_profile),
}


def store_list(cells: Cells) -> None:
    layout = cells.match.layout
    table, read = READERS[layout.name]
    rows = read(cells)
    if rows.is_empty() and table not in tables.USER_LISTS:
        causes = [f" (line {line}: {reason}: {text!r})" for line, reason, text in cells.sink.rejections[:1]]
        raise ContentError(
            f"it has the headings of {layout.kind}, but no row that can be used{''.join(causes)}"
        )
    if table in tables.USER_LISTS:
        name_unknown_headings(cells)
        for line, reason, text in cells.sink.rejections:
            if reason != REMARK:
                raise ContentError(f"line {line}: {reason.removesuffix(', left blank')}: {text}")
    cells.sink.add(table, rows.to_arrow())
    cells.sink.kinds.add(layout.kind)
