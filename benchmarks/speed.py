"""Time the pipeline on a simulated national railway, beside plain readers measured in the same run.

    python benchmarks/speed.py                    every part but `tenfold`, at full size
    python benchmarks/speed.py day --scale 0.05   one part, on a twentieth of the trains

Inputs are generated once and kept in data/bench.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
import uuid
from collections.abc import Callable
from pathlib import Path

import floors
import peers
import workloads
from bench import (
    MEMORY_GB,
    MONTH,
    ROOT,
    SOUTHERN_DAYS,
    WARM_DAYS,
    YEAR,
    Bench,
    beside_floor,
    compare,
    judge,
    show,
    zipped,
)
from metering import Lap, apart, measure, total


def inputs(bench: Bench) -> None:
    print(f"Simulated inputs in {bench.national.folder}; running is for one day")
    for name, size in bench.national.sizes.items():
        print(f"  {name:<50}{size:>12,}")


def day(bench: Bench) -> None:
    bench.warm_lake  # noqa: B018  so that setting up does not come between the floor and the day
    laps, floor = beside_floor(
        lambda: bench.time_day(MONTH), zipped(bench.national.feeds(bench.day)), bench.options.repeats
    )
    compare(f"{bench.day}, from raw TD and TRUST", laps, floor, most=2.5, most_gb=2.3)
    print(
        f"  Of the {MONTH} days of history, {WARM_DAYS} were built. The rest are copies "
        "of the first, and are not checked for staleness."
    )


def week(bench: Bench) -> None:
    days, inbox = bench.national.days[WARM_DAYS:], bench.inbox(bench.national.days)
    bench.warm_lake  # noqa: B018

    def backfill() -> list[Lap]:
        lake, settled = bench.aged_lake("week", MONTH)
        return measure(workloads.run_pipeline, inbox, lake, days, settled)

    laps, floor = beside_floor(backfill, zipped(*map(bench.national.feeds, days)), bench.options.repeats)
    compare(f"{len(days)} days in one run", laps, floor, most=2)


def peer(bench: Bench) -> None:
    import duckdb

    feeds, lake = bench.national.feeds(bench.day), bench.lake("peer")
    dumps = {f"{feed}_messages": sorted(feeds.glob(f"{feed}-*")) for feed in ("td", "trust")}
    for inbox, sources in (
        (feeds, dumps),
        (bench.national.json, {"extract_locations": zipped(bench.national.json)}),
    ):

        def timed(name: str, work: Callable[..., None], *arguments: object) -> Lap:
            runs = []
            for _ in range(bench.options.repeats):
                shutil.rmtree(lake, ignore_errors=True)
                runs.append(total(name, measure(work, *arguments)))
            return sorted(runs, key=lambda lap: lap.seconds)[len(runs) // 2]

        def rows(pattern: str) -> list[int]:
            return [len(duckdb.read_parquet(f"{lake}/{table}{pattern}")) for table in sources]  # noqa: B023

        laps = [timed("one DuckDB query a feed", peers.convert, sources, lake)]
        theirs = rows(".parquet")
        laps.append(timed("ingest", workloads.run_pipeline, [inbox], lake, []))
        show(" and ".join(sources), laps)
        print(f"  Rows: {theirs} from the query, and {rows('/*/*.parquet')} from ingest")


def bucket(bench: Bench) -> None:
    """It leaves its files in the bucket, under a new prefix each time."""
    if not bench.options.bucket:
        print("A day in a bucket: skipped. Give --bucket s3://BUCKET/PREFIX, with the AWS_* variables set.")
        return
    lake, settled = bench.aged_lake("bucket", WARM_DAYS)  # a month of copies would take long to upload
    place = f"{bench.options.bucket.rstrip('/')}/{uuid.uuid4().hex}"
    apart(workloads.upload, {f"{place}/lake": lake, f"{place}/inbox": bench.national.feeds(bench.day)})
    # The first run after a copy checks every file, which a lake that lives in the bucket never needs.
    inbox = [*bench.inbox(bench.national.days[:WARM_DAYS]), f"{place}/inbox"]
    apart(workloads.in_bucket, inbox[:-1], f"{place}/lake", [bench.national.days[WARM_DAYS - 1]], settled)
    for title in (f"{bench.day} in a bucket, from an empty cache", "The same again, unchanged"):
        laps, requests = apart(workloads.in_bucket, inbox, f"{place}/lake", [bench.day], settled)
        show(title, [*laps, total("all", laps)])
        print("  " + ", ".join(f"{count:,} {name}" for name, count in sorted(requests.items())))


def demo(bench: Bench) -> None:
    laps = []
    with tempfile.TemporaryDirectory() as folder:
        env = os.environ | {"NUMBA_CACHE_DIR": f"{folder}/compiled"}
        for turn in ("first", "second"):
            command, started = (
                [sys.executable, "-m", "railuse", "demo", "--folder", f"{folder}/{turn}"],
                time.perf_counter(),
            )
            subprocess.run(command, env=env, check=True, capture_output=True)
            laps.append(time.perf_counter() - started)
    print(f"railuse demo: {laps[0]:.1f} s with nothing compiled, then {laps[1]:.1f} s")
    judge("the first over the second", laps[0] / laps[1], 1.3)


def stages(bench: Bench) -> None:
    laps = bench.time_day(MONTH, in_turn=True)
    show(f"{bench.day}, one stage at a time", [*laps, total("all", laps)])
    print("  Laps for other dates are the neighbouring days' work that this day needs or makes stale.")


def history(bench: Bench) -> None:
    month, year = (total(f"{days} days of history", bench.run_day(days)) for days in (MONTH, YEAR))
    show("The same day in lakes of two ages", [month, year])
    judge("a year over a month, allowing a tenth for noise", year.seconds / month.seconds, 1.1)


def tenfold(bench: Bench) -> None:
    """Each is a lake's first day, since days of history at ten times the size would take hours to build."""
    usual = total("usual traffic", Bench(bench.options, days=1).first_day())
    laps = Bench(bench.options, traffic=10, days=1).first_day()
    heavy = total("ten times the trains", laps)
    show("A first day with ten times the input, on the same track", [*laps, heavy, usual])
    judge("times as long", heavy.seconds / usual.seconds, 11)
    judge("peak GB", heavy.peak_gb, MEMORY_GB)


def timetable(bench: Bench) -> None:
    national, lake = bench.national, bench.lake("timetable")
    for folder, reader in ((national.cif, floors.read_cif), (national.json, floors.read_json_lines)):
        shutil.rmtree(lake, ignore_errors=True)
        laps = measure(workloads.run_pipeline, [folder], lake, [])
        compare(f"The full timetable as {folder.name.upper()}", laps, measure(reader, zipped(folder)), most=1)


def southern(bench: Bench) -> None:
    inbox, lake = bench.options.data / "southern" / "inbox", bench.options.cache / "lakes" / "southern"
    if not inbox.is_dir():
        print(f"Southern: skipped, since there is no {inbox}")
        return

    def from_empty() -> list[Lap]:
        shutil.rmtree(lake, ignore_errors=True)
        return measure(workloads.run_pipeline, [inbox], lake, SOUTHERN_DAYS)

    files = zipped(inbox / "td", inbox / "trust", inbox / "timetable")
    laps, floor = beside_floor(from_empty, files, bench.options.repeats)
    compare("Eight Southern days, from an empty lake", laps, floor, most=7)


def dijkstra(bench: Bench) -> None:
    sampled, seconds = apart(floors.dijkstra_per_step, bench.month_lake, str(bench.day))
    steps = bench.national.sizes["TD steps"]
    print("The published approach: networkx Dijkstra for every step, with the graph loaded")
    print(
        f"  {seconds * 1000:.3f} ms a step over {sampled:,} steps, so {seconds * steps:,.1f} s for {steps:,}"
    )


def queries(bench: Bench) -> None:
    laps = measure(workloads.run_queries, bench.month_lake, bench.day)[1:]
    show(f"Queries over {MONTH + 1} days of layers", laps)
    judge("slowest, in seconds", max(lap.seconds for lap in laps), 1)


def size(bench: Bench) -> None:
    partitions = bench.month_lake.glob(f"*/service_date={bench.day}")
    sizes = {each.parent.name: sum(file.stat().st_size for file in each.iterdir()) for each in partitions}
    print("A day in the lake, in MB")
    for name, count in [*sorted(sizes.items(), key=lambda item: -item[1]), ("all", sum(sizes.values()))]:
        print(f"  {name:<50}{count / 1e6:9.1f}")
    judge("MB", sum(sizes.values()) / 1e6, 220)


def start_up(bench: Bench) -> None:
    times = []
    for _ in range(5):
        started = time.perf_counter()
        subprocess.run([sys.executable, "-m", "railuse", "--help"], check=True, capture_output=True)
        times.append(time.perf_counter() - started)
    print("railuse --help")
    judge("median of five, in seconds", sorted(times)[2], 0.3)


PARTS: dict[str, Callable[[Bench], None]] = {
    part.__name__: part
    for part in (
        inputs,
        day,
        week,
        stages,
        history,
        dijkstra,
        queries,
        size,
        timetable,
        peer,
        southern,
        bucket,
        demo,
        tenfold,
    )
} | {"help": start_up}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--scale", type=float, default=1.0, help="share of the national size")
    parser.add_argument(
        "--days", type=int, default=WARM_DAYS + 7, help="to generate; the first two set up the lake"
    )
    parser.add_argument("--repeats", type=int, default=3, help="runs of which the median is taken")
    parser.add_argument("--bucket", metavar="s3://BUCKET/PREFIX", help="where the part `bucket` may write")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cache", type=Path, default=ROOT / "data" / "bench", help="for inputs and lakes")
    parser.add_argument(
        "--data",
        type=Path,
        default=ROOT.parent / "shared" / "data",
        help="holds reference/NetworkLinks.zip and southern/inbox; without it, the track is invented",
    )
    parser.add_argument("--keep-lake", action="store_true", help="reuse the last run's set-up")
    options = parser.parse_args()
    if unknown := sorted(set(options.parts) - set(PARTS)):
        parser.error(f"no part called {', '.join(unknown)}. There are: {', '.join(PARTS)}")
    if not 0 < options.scale <= 1:
        parser.error("--scale must be over 0 and at most 1")
    options.cache = options.cache.resolve()
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    if options.scale < 1:
        print("The national targets are meant for --scale 1: at this size, fixed costs weigh more.")
    bench = Bench(options)
    for name in options.parts or [name for name in PARTS if name != "tenfold"]:
        print()
        PARTS[name](bench)
        sys.stdout.flush()


if __name__ == "__main__":
    main()
