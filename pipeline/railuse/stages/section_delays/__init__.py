"""The time lost in each run and dwell, and punctuality."""
