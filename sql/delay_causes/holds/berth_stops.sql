-- The booked stops in each pass. A stop is in the first berth that the train left once it was there.
WITH booked AS (
    SELECT
        *,
        there_s - if(starts, $rounding_s, 0) AS stood_s
    FROM call_timings
    WHERE stops AND NOT ends
)

SELECT
    c.train,
    p.pass,
    bool_or(c.starts) AS starts,
    arg_max(c.tiploc, c.seq) AS stop_tiploc,
    -- With no timetable, a reported stop is taken to have been intended.
    sum(coalesce(c.planned_departure_s - c.planned_arrival_s, c.departure_s - c.arrival_s))::INTEGER
        AS dwell_s,
    arg_max(coalesce(c.departure_s + c.dropped_s, p.exit_s) - c.planned_departure_s, c.seq) AS left_late_s
FROM berth_passes AS p
INNER JOIN booked AS c ON p.train = c.train AND p.exit_s >= c.stood_s AND coalesce(p.entry_s, 0) < c.stood_s
GROUP BY c.train, p.pass
