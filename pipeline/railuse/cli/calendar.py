"""Draw verdicts as a calendar of days by stage, with the reasons beneath."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby

from rich.console import Console
from rich.text import Text

from railuse.clock import spans
from railuse.engine.status import State, Verdict
from railuse.errors import printable

STYLES = {
    State.FAILED: "bold red",
    State.STALE: "yellow",
    State.MISSING_INPUT: "cyan",
    State.NOT_RUN: "dim",
    State.DONE: "green",
}
SHORT = {State.MISSING_INPUT: "missing", State.NOT_RUN: "-"}


def grid_row(label: str, verdicts: Sequence[Verdict], *, heading: bool = False) -> Text:
    row = Text(f"{label:14}")
    for each in verdicts:
        word, style = (
            (each.stage, "bold") if heading else (SHORT.get(each.state, each.state), STYLES[each.state])
        )
        row.append(f"  {word:{max(len(each.stage), *map(len, SHORT.values()))}}", style)
    row.rstrip()
    return row


def draw(verdicts: Sequence[Verdict]) -> None:
    console = Console(soft_wrap=True, highlight=False)
    for number, (day, group) in enumerate(groupby(verdicts, lambda each: each.service_date)):
        row = list(group)
        if number < 2:  # the network's stages come first, and then each day has the same ones
            console.print(Text("\n" * number), grid_row("", row, heading=True), sep="")
        console.print(grid_row(f"{day} {day:%a}" if day else "network", row))

    if lines := list(reasons(verdicts)):
        console.print("", *lines, sep="\n")


def reasons(verdicts: Sequence[Verdict]) -> Iterator[Text]:
    """A line for each reason, worst first, with the stages and days that it holds for."""
    for state in STYLES:
        days: dict[tuple[str, str], list[date]] = defaultdict(list)
        for each in verdicts:
            if each.state is state and each.reason:
                days[each.reason, each.stage] += [each.service_date] if each.service_date else []
        stages = defaultdict(list)
        for (reason, stage), dates in days.items():
            stages[reason, spans(dates)].append(stage)
        label = "note" if state is State.DONE else state
        for (reason, when), names in stages.items():
            where = ", ".join(names) + f" ({when})" * bool(when)
            yield Text.assemble((label, STYLES[state]), printable(f": {where}: {reason}"))
