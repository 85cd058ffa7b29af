"""Build many partitions, side by side where neither reads the other: no one stage keeps every core busy."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from datetime import date
from graphlib import TopologicalSorter

from railuse.engine.runner import Run, ensure, job_name, upstream
from railuse.engine.stage import Stage
from railuse.settings import Settings

Job = tuple[Stage, date]


def share(settings: Settings, builds: int) -> Settings:
    """One build's part of the limits. With no limit on threads, each may use the cores that others leave."""
    if builds == 1:
        return settings
    threads = settings.threads and settings.threads // builds
    memory = f"{settings.memory_bytes // builds // 10**6}MB"
    return settings.model_copy(update={"threads": threads, "memory": memory})


def plan(run: Run, wanted: Iterable[Job]) -> tuple[dict[str, Job], "TopologicalSorter[str]"]:
    """The wanted jobs and all that they read, by name, and the order that they must keep."""
    jobs: dict[str, Job] = {}
    order: TopologicalSorter[str] = TopologicalSorter()
    unseen = list(wanted)
    while unseen:
        job = unseen.pop()
        if (name := job_name(*job)) not in jobs:
            jobs[name] = job
            reads = [] if (job[0].name, job[1]) in run.current else upstream(run, *job)
            order.add(name, *(job_name(*each) for each in reads))
            unseen += reads
    order.prepare()
    return jobs, order


def ensure_all(run: Run, wanted: Sequence[Job], at_once: int, forced: Collection[Job] = ()) -> Iterator[Job]:
    """Yield each wanted job once it is up to date. After a failure, builds under way end and none starts."""
    jobs, order = plan(run, wanted)
    asked, again = ({job_name(*job) for job in some} for some in (wanted, forced))
    # Earlier days go first, so that a run that is stopped leaves whole days.
    turn = {name: (day, run.stages.index(stage)) for name, (stage, day) in jobs.items()}
    ready: list[str] = []
    running: dict[Future[object], str] = {}
    part = replace(run, settings=share(run.settings, at_once))
    if not run.settings.threads:
        part.cores_taken = lambda: min(len(running) + len(ready), at_once) - 1
    with ThreadPoolExecutor(at_once) as pool:
        while order.is_active():
            ready = sorted([*ready, *order.get_ready()], key=turn.__getitem__, reverse=True)
            while ready and len(running) < at_once:
                name = ready.pop()
                running[pool.submit(ensure, part, *jobs[name], force=name in again)] = name
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                future.result()
                order.done(name := running.pop(future))
                if name in asked:
                    yield jobs[name]
