"""Each day's timing points, checked against its running times."""
