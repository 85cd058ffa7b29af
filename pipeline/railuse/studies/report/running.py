"""The report's sections on what ran, and how punctually."""

from bokeh.models import FixedTicker, Legend, PrintfTickFormatter
from bokeh.plotting import figure

from railuse.engine.workspace import Workspace
from railuse.pages.page import PALETTE, Aside, Tile, Unknown
from railuse.pages.words import counted, listed
from railuse.studies.report.evidence import Evidence, unknown
from railuse.studies.report.parts import Subject, table_of, with_total

# What became of a planned train: its column, its colour, and the words that follow its count.
OUTCOMES = {
    "ran": (PALETTE[0], "ran"),
    "part_cancelled": (PALETTE[4], "part cancelled"),
    "cancelled": (PALETTE[1], "cancelled"),
    "not_required": (PALETTE[2], "not required"),
    "no_report": (PALETTE[3], "never reported"),
    "not_recorded": ("#c3c9cf", "outside the recording"),
}


def hourly_chart(work: Workspace, known: Evidence) -> figure:
    hours = work.records("FROM outcomes_by_hour")
    colours = {name: colour for name, (colour, _) in OUTCOMES.items()} | {"unplanned": PALETTE[5]}
    stacked = [name for name in colours if any(hour[name] for hour in hours)]
    columns = {name: [hour[name] / len(known.days) for hour in hours] for name in stacked}
    plot = figure(
        height=260, sizing_mode="stretch_width", toolbar_location=None, tools="", x_range=(-0.2, 24.2),
        y_axis_label=f"Trains starting{known.a_day}", outline_line_color=None,
    )  # fmt: skip
    source = columns | {"hour": [hour["hour"] + 0.5 for hour in hours]}
    bars = plot.vbar_stack(
        stacked, x="hour", width=0.85, color=[colours[name] for name in stacked], source=source
    )
    labels = [name.replace("_", " ").capitalize() for name in stacked] if known.running_days else ["Planned"]
    items = [(label, [bar]) for label, bar in zip(labels, bars, strict=True)]
    plot.add_layout(
        Legend(
            items=items,
            ncols=4,
            spacing=8,
            label_text_font_size="12px",
            glyph_width=12,
            border_line_color=None,
            padding=0,
            location="left",
        ),
        "above",
    )
    plot.xaxis.ticker, plot.xaxis.formatter = (
        FixedTicker(ticks=list(range(0, 24, 3))),
        PrintfTickFormatter(format="%02d:00"),
    )
    plot.y_range.start, plot.xgrid.visible = 0, False
    plot.axis.axis_label_text_font_style, plot.axis.minor_tick_line_color = "normal", None
    return plot


def what_ran(work: Workspace, known: Evidence) -> Subject:
    days = work.records("FROM outcomes_by_day")
    total = {name: sum(day[name] or 0 for day in days) for name in ("planned", "unplanned", *OUTCOMES)}
    ran = total["ran"] + total["part_cancelled"]
    # An outcome that no train had is left out. The rest add up to the plan.
    kept = [{name: cell for name, cell in day.items() if total.get(name, True)} for day in days]
    parts = [hourly_chart(work, known), with_total(table_of(kept, "No trains."), "All")]
    if known.no_running:
        tile = Tile("Trains planned", f"{total['planned']:,}", "what ran is not known")
        finding = f"{counted(total['planned'], 'train')} planned. What ran is not known."
        parts.append(unknown("What ran", known.no_running))
    elif known.no_plan:
        tile = Tile("Trains seen", f"{total['unplanned']:,}", "with no timetable to set them against")
        finding = f"{counted(total['unplanned'], 'train')} ran. What was planned is not known."
        parts.append(unknown("What was planned", known.no_plan))
    else:
        due = total["planned"] - total["not_recorded"]
        tile = Tile(
            "Trains that ran",
            f"{ran:,}",
            f"of {due:,} " + ("due while recorded" if due < total["planned"] else "planned"),
        )
        outcomes = [f"{total[name]:,} {words}" for name, (_, words) in OUTCOMES.items() if total[name]]
        finding = f"Of {counted(total['planned'], 'planned train')}: {listed(outcomes)}."
        finding += f" {total['unplanned']:,} more ran with no schedule." * bool(total["unplanned"])
        parts.append(
            Aside(
                "Each planned train has one outcome; unplanned trains are extra. One with no report was due "
                "while the feeds were recorded, but neither mentions it, so it may or may not have run."
            )
        )
        if not total["cancelled"] + total["part_cancelled"]:
            cause = "TRUST reported none" if known.trust_days else "only TRUST tells of them"
            parts.append(
                Unknown(f"No cancellation is known: {cause}. Any are among the trains with no report.")
            )
    return Subject("What ran", parts, [tile], {"What ran": finding})


def punctuality(work: Workspace, known: Evidence) -> Subject:
    reason = known.no_lateness
    rows = [] if reason else work.records("FROM operator_punctuality")
    if not rows or not rows[-1]["outcome_known"]:
        reason = reason or "no advertised train was timed at its destination"
        tile = Tile("Punctuality", None, known.lacks or "no train was timed")
        return Subject("Punctuality", [unknown("Punctuality", reason)], [tile])
    *operators, whole = rows
    judged = counted(whole["outcome_known"], "advertised train")
    finding = f"{whole['ppm_pct']}% of the {judged} with a known outcome met PPM"
    finding += (
        "." if whole["on_time_pct"] is None else f", and {whole['on_time_pct']}% of stops were on time."
    )
    parts = [
        table_of(rows if len(operators) > 1 else operators),
        Aside(
            "PPM counts trains that made every call and ended under 5 minutes late, or 10 for long-distance "
            "operators. On time counts stops reached under a minute late. Neither counts a train whose "
            "outcome is unknown."
        ),
    ]
    if not known.trust_days:
        parts.append(Unknown("Cancellations cannot be known without TRUST, so PPM is overstated."))
    tile = Tile("Punctuality (PPM)", f"{whole['ppm_pct']}%", f"of {judged}")
    return Subject("Punctuality", parts, [tile], {"Punctuality": finding})
