"""Thresholds that mean the same thing in several stages."""

ECHO_S = 60  # two describers report one step within this time: nearly always at once, but a few lag
LONGEST_TRAIN_M = 775  # no British loop holds more
ROUNDING_S = 60  # timetables and TRUST round their times, so a true one may be this far out
SHARPEST_TURN_DEG = 90  # from one link to the next; any more is turning back
STATION_WIDTH_M = 80.0  # tracks this much further away than the nearest are still at the location
