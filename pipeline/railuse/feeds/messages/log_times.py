"""Read dates and times as loggers and spreadsheets write them."""

from dataclasses import dataclass

import polars as pl

from railuse.feeds.files.staging import MemberSink
from railuse.feeds.files.streams import ContentError
from railuse.feeds.lists.codes import MONTHS
from railuse.feeds.messages.clocks import DAY
from railuse.settings.feeds import FeedSettings

SHEET_EPOCH = 25_569  # a spreadsheet's number for 1 January 1970
CLOCKS_BACK_MS = 1_800_000  # a longer step back in a log is the clocks changing, and not a late message
# Each of these is rewritten as a date, a space and a time with colons.
REWRITINGS = (
    (r"(?i)^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[\s,.]+", ""),
    (r"^(20\d\d)(\d\d)(\d\d)[T\s_-]?(\d\d):?(\d\d)(?::?(\d\d))?([.,]\d+)?(\D.*)?$", "$1-$2-$3 $4:$5:$6$7$8"),
    (r"^(20\d\d)([01]\d)([0-3]\d)([0-2]\d)([0-5]\d)([0-5]\d)(\d{3})$", "$1-$2-$3 $4:$5:$6.$7"),
    (r"^([A-Za-z]{3,9}\s+\d\d?)\s+(\d\d?:\S+)\s+([A-Z]{3}\s+)?(\d{4})$", "$1 $4 $2 $3"),
    (r"(?i)^(\d\d?:\d\d\S*(?:\s*[AP]M)?)[\s,]+(\S+[-/.\s]\S+[-/.\s]\d+)$", "$2 $1"),
    (r"^(\S{8,11})[T\s_](\d\d?)[.-](\d\d)[.-](\d\d)", "$1 $2:$3:$4"),
    (r"^(\d\d/[A-Za-z]{3}/\d{4}):", "$1 "),
)
STAMP = (
    r"(?i)^(?<date>.+?)[T\s,_]+(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d(?:[.,]\d+)?)?)?"
    r"\s*(?:(?<half>[AP])\.?M\.?)?\s*(?<name>Z|UTC|GMT|BST)?"
    r"\s*(?:(?<sign>[+-])(?<zone_hours>\d\d):?(?<zone_minutes>\d\d)?(?:\s+[A-Z]{3})?)?\s*$"
)
PLAIN_STAMP = r"^\d{4}-\d\d-\d\d[T ]\d\d:\d\d"
IN_FIGURES = r"^(?<first>\d\d?)[-/.](?<second>\d\d?)[-/.](?<year>\d{4}|\d\d)$"
DATES = (
    r"^(?<year>\d{4})[-/.](?<month>\d\d?|[a-z]{3,9})[-/.](?<day>\d\d?)$",
    r"^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)$",
    r"^(?<day>\d\d?)(?:st|nd|rd|th)?[-/.\s]*(?<month>[a-z]{3,9})[-/.,\s]*(?<year>\d{4}|\d\d)$",
    r"^(?<month>[a-z]{3,9})[-/.\s]+(?<day>\d\d?)(?:st|nd|rd|th)?[-/,\s]+(?<year>\d{4}|\d\d)$",
)
ORDER_ADVICE = "Set feeds.date_order to day_first or month_first"


@dataclass
class LogTimes:
    """Reads one log, which may come in several batches and must keep one order of day and month."""

    sink: MemberSink
    settings: FeedSettings
    month_first: bool | None = None
    doubtful: str | None = None  # a date that could go either way, while none has shown which
    proven: bool = False

    def dates(self, texts: pl.Series, *, twelve_hour: bool = False) -> pl.Series:
        distinct = texts.drop_nulls().unique(maintain_order=True)
        if distinct.str.contains("^[0-9]{4}-[0-9]{2}-[0-9]{2}$").all():
            return texts.str.to_date("%Y-%m-%d", strict=False)
        plain = distinct.str.to_lowercase().str.replace(r"[t\s]0?0:00(:00)?z?$", "")
        figures = plain.str.extract_groups(IN_FIGURES).struct.unnest()
        self.settle_order(figures.with_columns(text=distinct), twelve_hour)
        names = ("month", "day") if self.month_first else ("day", "month")
        readings = [figures.rename(dict(zip(("first", "second"), names, strict=True)))]
        readings += [plain.str.extract_groups(form).struct.unnest() for form in DATES]
        numbered = (plain.str.extract(r"^([3-7]\d{4})$").cast(pl.Int32) - SHEET_EPOCH).cast(pl.Date)
        read = pl.select(pl.coalesce(*map(date_of, readings), numbered)).to_series()
        return texts.replace_strict(distinct, read, default=None, return_dtype=pl.Date)

    def settle_order(self, figures: pl.DataFrame, twelve_hour: bool) -> None:
        if self.settings.date_order:
            self.month_first = self.settings.date_order == "month_first"
            return
        first, second = (pl.col(name).cast(pl.Int8) for name in ("first", "second"))
        for month_first, day, month in ((False, first, second), (True, second, first)):
            for text in figures.filter((day > 12) & (day <= 31) & (month <= 12))["text"].head(1):
                if self.month_first not in (None, month_first):
                    raise ContentError(
                        f"{text!r} has the {'month' if month_first else 'day'} first, but other dates were "
                        f"read the other way. {ORDER_ADVICE}, or save dates as YYYY-MM-DD"
                    )
                self.month_first, self.proven = month_first, True
        for text in figures.filter(first != second)["text"].head(1):
            self.doubtful = self.doubtful or text
            if self.month_first is None:  # AM and PM go with American dates
                self.month_first = twelve_hour and "/" in text

    def warn(self) -> None:
        if self.doubtful and not self.proven:
            self.sink.note(
                f"dates such as {self.doubtful!r} could have the day or the month first, and are read with "
                f"the {'month' if self.month_first else 'day'} first. {ORDER_ADVICE}"
            )

    def instants(self, texts: pl.Series, zone: str | None) -> pl.Series:
        """Milliseconds since 1970. `zone` is the clock of times that do not say."""
        counted = counts(texts)
        if counted.null_count() == texts.null_count():
            return counted
        if not texts.str.contains(PLAIN_STAMP).all():
            for pattern, replacement in REWRITINGS:
                texts = texts.str.replace(pattern, replacement)
        parts = texts.str.extract_groups(STAMP).struct.unnest()
        parts = parts.with_columns(
            day=self.dates(parts["date"], twelve_hour=parts["half"].is_not_null().any()),
            serial=texts.str.extract(r"^([3-7]\d{4}[.,]\d{5,})$"),
        )

        def value(name: str) -> pl.Expr:
            return pl.col(name).str.replace(",", ".").cast(pl.Float64, strict=False)

        afternoon = pl.col("half").str.to_uppercase() == "P"
        hour = pl.coalesce(value("hour") % 12 + 12 * afternoon.cast(pl.Int8), value("hour"))
        minute, second = value("minute"), value("second").fill_null(0)
        seconds = pl.when((hour < 24) & (minute < 60) & (second < 61)).then(
            hour * 3600 + minute * 60 + second
        )
        reading = pl.coalesce(
            pl.col("day").dt.epoch("ms") + (seconds * 1000).round().cast(pl.Int64),
            ((value("serial") - SHEET_EPOCH) * DAY / 1000).round().cast(pl.Int64) * 1000,
        )
        offset_min = pl.coalesce(
            (value("zone_hours") * 60 + value("zone_minutes").fill_null(0))
            * pl.when(pl.col("sign") == "-").then(-1).otherwise(1),
            (pl.col("name").str.to_uppercase() == "BST").cast(pl.Int8) * 60,
        )
        parts = parts.select(reading=reading, offset_ms=offset_min.cast(pl.Int64) * 60_000)
        if zone is None and (parts["reading"].is_not_null() & parts["offset_ms"].is_null()).any():
            self.sink.note(
                "its times have no offset and are read as UTC. Set feeds.log_timezone to say which they are"
            )
        return counted.fill_null(
            (parts["reading"] - parts["offset_ms"]).fill_null(on_clock(parts["reading"], zone or "UTC"))
        )


def on_clock(readings: pl.Series, zone: str) -> pl.Series:
    """In October an hour is read twice. A log is in order, so the second time begins where it steps back."""
    earliest, latest = (
        readings.cast(pl.Datetime("ms"))
        .dt.replace_time_zone(zone, ambiguous=which, non_existent="null")
        .dt.epoch("ms")
        for which in ("earliest", "latest")
    )
    twice = pl.when(pl.col("earliest") != pl.col("latest")).then("earliest")
    again = (twice.cum_max() - twice > CLOCKS_BACK_MS).cum_max().over(pl.col("latest") // (7 * DAY))
    rows = pl.DataFrame({"earliest": earliest, "latest": latest})
    return rows.select(pl.when(again).then("latest").otherwise("earliest")).to_series()


def date_of(parts: pl.DataFrame) -> pl.Series:
    numbers = {name.lower(): str(number) for number, name in enumerate(MONTHS, 1)}
    year = pl.col("year").cast(pl.Int32)
    year = pl.when(year < 96).then(year + 2000).when(year < 100).then(year + 1900).otherwise(year)
    text = pl.concat_str(year, pl.col("month").str.head(3).replace(numbers), "day", separator="-")
    return parts.select(text.str.to_date("%Y-%m-%d", strict=False)).to_series()


def counts(texts: pl.Series) -> pl.Series:
    """From a count of seconds or finer units since 1970. One that was rounded, as 1.53E+12, is lost."""
    if texts.str.contains(r"[^0-9.]").any():
        texts = texts.str.replace_all(r"[,\s'](\d{3})", "$1")
    # A 12, 14 or 17-figure number that starts with 20 would be no recent count, and is a date and time.
    texts = texts.str.replace(r"^20(\d{10}|\d{12}|\d{15})(\.\d*)?$", "")
    values = texts.str.extract(r"^(\d{9,19}(?:\.\d*)?|\d\.\d{9,}[Ee]\+?\d\d?)$").cast(pl.Float64)
    digits = values.log10().floor()
    return (values * 1000.0 ** (4 - (digits + 1) // 3)).round().cast(pl.Int64, strict=False)


def joined(dates: pl.Series, times: pl.Series) -> pl.Series:
    """A date cell and a time cell as one. A workbook gives each the other half too, or a bare fraction."""
    rows = pl.DataFrame({"date": dates, "time": times.str.replace(r"^(1899-12-3\d|190[04]-01-0\d)[T ]", "")})
    date, time = pl.col("date").str.replace(r"[T\s]0?0:00(:00)?(\.0+)?Z?$", ""), pl.col("time")
    fraction = time.str.extract(r"^(0[.,]\d+)$").str.replace(",", ".").cast(pl.Float64)
    time = pl.coalesce(
        ((fraction * 86_400).round() * 1000).cast(pl.Int64).cast(pl.Datetime("ms")).dt.strftime("%T"),
        time.str.replace(r"^(\d\d?)[.]?(\d\d)[.]?(\d\d)$", "$1:$2:$3"),
    )
    alone = time.str.contains(r"^\d\d?:\d\d[^/]*$")
    return rows.select(
        pl.when(alone).then(pl.concat_str(date, time, separator=" ")).otherwise(time)
    ).to_series()
