-- The timetable's own pairs, with the least time that each needs. No time is taken from `workings`: whether
-- a pair is there depends on how the day went.
SELECT
    *,
    least(booked_s, $turnround_s) AS least_s
FROM booked_pairs
