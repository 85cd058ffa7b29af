"""Reduce a day's running to counts, so that the model for a later day is a sum over partitions."""

from railuse.work import Work


def build(work: Work) -> None:
    work.db.execute("CREATE VIEW booked_calls AS FROM train_calls")
    for query in ("legs", "likely_times", "leg_windows", "leg_steps_run", "leg_runs", "way_steps"):
        work.run(f"prediction/{query}")
