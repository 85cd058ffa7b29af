"""Read codes, numbers, mileages and coordinates from cells of text, as people and spreadsheets write them."""

from dataclasses import dataclass

import numpy as np
import polars as pl
import pyproj

from railuse.feeds.headings import Match
from railuse.feeds.staging import MemberSink
from railuse.feeds.streams import ContentError

YARDS_PER_MILE = 1760
YARDS_PER_CHAIN = 22
YARDS_PER_KM = 1093.6133
BLANKS = ["", "NULL", "null", "NaN", "nan", "None", "N/A", "n/a", "#N/A", "-", "\\N"]
WORDED_MILEAGE = (
    r"(?i)^-?(?:(?<miles>\d+)\s*(?:miles?|mi|m|\s)[\s,.]*)?"
    r"(?:(?<part>\d+(?:\.\d+)?)\s*(?<unit>yards?|yds?|y|chains?|chs?|c)\.?)?$"
)


@dataclass
class Cells:
    """Rows of a list: a column of trimmed text for every field of its layout, and `line`."""

    rows: pl.DataFrame
    match: Match
    sink: MemberSink

    @classmethod
    def of(cls, rows: pl.DataFrame, match: Match, sink: MemberSink) -> "Cells":
        def cleaned(field: str) -> pl.Expr:
            if field not in rows.columns:
                return pl.lit(None, pl.String).alias(field)
            # Spreadsheets keep leading zeros with ="0123" or '0123.
            text = (
                pl.col(field)
                .cast(pl.String)
                .str.strip_chars()
                .str.replace(r"""^="(.*)"$|^'(\d.*)$""", "$1$2")
            )
            return pl.when(~text.is_in(BLANKS)).then(text).alias(field)

        return cls(rows.select("line", *map(cleaned, match.layout.fields)), match, sink)

    def has(self, field: str) -> bool:
        return field in self.match.columns

    def heading(self, field: str) -> str:
        return self.match.headings[self.match.columns[field]]

    def report(self, faulty: pl.Expr, reason: str) -> None:
        """List rows as rejected, without dropping them."""
        for line, *values in self.rows.filter(faulty).select("line", *self.match.columns).iter_rows():
            self.sink.reject(line, reason, ",".join(value or "" for value in values))

    def reject(self, faulty: pl.Expr, reason: str) -> None:
        self.report(faulty, reason)
        self.rows = self.rows.filter(~faulty.fill_null(False))

    def skip(self, unused: pl.Expr, reason: str) -> None:
        kept = self.rows.filter(~unused.fill_null(False))
        self.sink.skip(reason, len(self.rows) - len(kept))
        self.rows = kept

    def check(self, field: str, value: pl.Expr) -> pl.Expr:
        """A cell that cannot be read is reported and left null. If that is most of them, the list is refused."""
        faulty = pl.col(field).is_not_null() & value.is_null()
        unread = self.rows.filter(faulty)
        if len(unread) > max(self.rows[field].count() / 2, 2):
            first = unread.row(0, named=True)
            raise ContentError(
                f"line {first['line']}: {first[field][:40]!r} under {self.heading(field)!r} cannot be read as "
                f"{field}, nor can most of that column"
            )
        self.report(faulty, f"unreadable {field}, left blank")
        return value

    def number(self, field: str, *, grouped: bool = False) -> pl.Expr:
        return self.check(field, number(field, grouped=grouped))

    def miles_yards(self, field: str, counted: pl.Expr | None = None) -> pl.Expr:
        """21.0244 is 21 miles 244 yards, and 0.088 is 880 yards. Words are read too: 21m 11ch."""
        value = number(field)
        whole, part = split_decimal(value, 4)
        over = (part >= YARDS_PER_MILE) & (pl.lit(True) if counted is None else counted)
        impossible = self.rows.filter(over)
        if len(impossible) > self.rows[field].count() / 5:
            first = impossible.row(0, named=True)
            raise ContentError(
                f"line {first['line']}: {first[field]!r} under {self.heading(field)!r} is not miles.yards, as a "
                f"mile has 1,760 yards. If the column is miles.chains or decimal miles, name it as miles_chains "
                f"or decimal_miles under [feeds.headings.{self.match.layout.name}] in railuse.toml"
            )
        plain = pl.when(~over).then(value.sign() * (whole * YARDS_PER_MILE + part))
        return self.check(field, pl.coalesce(plain, worded_mileage(field)))

    def mileage_yards(self) -> pl.Expr:
        if self.has("miles") and (self.has("yards") or self.has("chains")):
            miles = self.number("miles")
            part = pl.coalesce(self.number("yards", grouped=True), self.number("chains") * YARDS_PER_CHAIN, 0)
            before_zero = pl.col("miles").str.starts_with("-") | (part < 0)
            yards = (miles.abs() * YARDS_PER_MILE + part.abs()) * pl.when(before_zero).then(-1).otherwise(1)
        elif self.has("mileage"):
            yards = self.miles_yards("mileage")
            if self.has("yards") and not self.rows["mileage"].str.contains(r"[.,]\d*[1-9]|[a-z]").any():
                yards += self.number("yards", grouped=True).fill_null(0)  # the column is whole miles
        elif self.has("miles_chains"):
            whole, part = split_decimal(number("miles_chains"), 2)
            plain = number("miles_chains").sign() * (whole * YARDS_PER_MILE + part * YARDS_PER_CHAIN)
            yards = self.check(
                "miles_chains", pl.coalesce(pl.when(part < 80).then(plain), worded_mileage("miles_chains"))
            )
        elif self.has("decimal_miles"):
            yards = self.number("decimal_miles") * YARDS_PER_MILE
        elif self.has("miles"):
            yards = self.miles_yards("miles")
        else:
            yards = self.number("yards", grouped=True)
        return whole_number(yards).alias("mileage_yards")

    def point(self) -> list[pl.Series]:
        """Grid coordinates where the row has them, else from longitude and latitude. 0, 0 means unknown."""
        east, north, longitude, latitude = (
            self.rows.select(self.number(field, grouped=field.endswith("ing"))).to_series().to_numpy().copy()
            for field in ("easting", "northing", "longitude", "latitude")
        )
        in_degrees = (np.abs(east) < 20) & (north > 40) & (north < 65)  # under headings such as X and Y
        longitude[in_degrees], latitude[in_degrees] = east[in_degrees], north[in_degrees]
        on_grid = np.isfinite(east + north) & ((east != 0) | (north != 0)) & ~in_degrees
        east[~on_grid] = north[~on_grid] = np.nan
        wanted = ~on_grid & (np.abs(longitude) < 30) & (latitude > 35) & (latitude < 70)
        if wanted.any():
            to_grid = pyproj.Transformer.from_crs("EPSG:4326", "EPSG:27700", always_xy=True)
            east[wanted], north[wanted] = np.round(to_grid.transform(longitude[wanted], latitude[wanted]), 1)
        return [
            pl.Series("easting_m", east, nan_to_null=True),
            pl.Series("northing_m", north, nan_to_null=True),
        ]


def code(field: str, width: int = 0) -> pl.Expr:
    """A code in capitals. A spreadsheet may have made a number of it, losing zeros or adding decimals."""
    text = pl.col(field).str.to_uppercase().str.replace(r"^(\d+)[.,]0+$", "$1")
    text = text.str.replace(r"^(\d{1,2})[,\s](\d{3})$", "$1$2").str.replace(
        r"^(\d)[.,]0+E\+(\d\d)$", "${1}E$2"
    )
    return pl.when(text.str.contains(r"^\d+$")).then(text.str.zfill(width)).otherwise(text).alias(field)


def stanox() -> pl.Expr:
    return code("stanox", 5).replace("00000", None)


def number(field: str, *, grouped: bool = False) -> pl.Expr:
    """A comma is the decimal mark, unless values are large enough to be `grouped` in thousands."""
    text = pl.col(field).str.replace("\u2212", "-").str.replace(r"^\((.*)\)$|^(.*\d)-$", "-$1$2")
    if grouped:
        text = (
            pl.when(text.str.contains(r"^[-+]?[1-9]\d{0,2}([,\s'\u2019]\d{3})+(\.\d*)?$"))
            .then(text.str.replace_all(r"[,\s'\u2019]", ""))
            .when(text.str.contains(r"^[-+]?\d{1,3}([.\s]\d{3})+,\d*$"))
            .then(text.str.replace_all(r"[.\s]", ""))
            .otherwise(text)
        )
    value = text.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    return pl.when(value.is_finite()).then(value).alias(field)


def whole_number(value: pl.Expr) -> pl.Expr:
    return value.round().cast(pl.Int32, strict=False)


def split_decimal(value: pl.Expr, places: int) -> tuple[pl.Expr, pl.Expr]:
    scaled = (value.abs() * 10**places).round()
    return scaled // 10**places, scaled % 10**places


def worded_mileage(field: str) -> pl.Expr:
    words = (
        pl.col(field)
        .str.replace(r"^(-?\d+)\s*[+m ]\s*(\d{3,4})$", "${1}m ${2}y")
        .str.extract_groups(WORDED_MILEAGE)
    )
    miles, part = (words.struct[name].cast(pl.Float64, strict=False) for name in ("miles", "part"))
    unit = pl.when(words.struct["unit"].str.contains("(?i)^c")).then(YARDS_PER_CHAIN).otherwise(1)
    sign = pl.when(pl.col(field).str.starts_with("-")).then(-1).otherwise(1)
    yards = sign * (miles.fill_null(0) * YARDS_PER_MILE + part.fill_null(0) * unit)
    return pl.when(miles.is_not_null() | part.is_not_null()).then(yards)
