"""Simulated feeds in their native formats, for the demo, tests and benchmarks."""
