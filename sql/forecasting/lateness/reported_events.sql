-- Each event that has an actual time, with the train's running up to it. Reports can be out of order, so the
-- windows go by the clock: nothing in a row comes from after it.
SELECT
    *,
    late_s - coalesce(lag(late_s) OVER so_far, 0) AS change_s,
    coalesce(lag(late_s) OVER so_far, 0) AS was_late_s,
    late_s - lag(late_s, 2) OVER so_far AS change_2_s,
    late_s - lag(late_s, 4) OVER so_far AS change_4_s,
    late_s - lag(late_s, 10) OVER so_far AS change_10_s,
    first(late_s) OVER so_far AS first_late_s,
    max(late_s) OVER so_far AS worst_late_s
FROM booked_events
WHERE actual_s IS NOT NULL
WINDOW so_far AS (PARTITION BY train ORDER BY actual_s, event ROWS UNBOUNDED PRECEDING)
