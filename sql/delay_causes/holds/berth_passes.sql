-- Each time that a train left a berth, with when it came in and what is known of where it went.
-- Two describers report the movements near their boundary, a few seconds apart.
WITH once AS (
    SELECT *
    FROM steps_about
    WHERE on_boundary
    WINDOW reports AS (PARTITION BY train, place ORDER BY time_s, turn, from_berth, to_berth)
    QUALIFY coalesce(time_s - lag(time_s) OVER reports >= $echo_s, TRUE)
    UNION ALL
    SELECT *
    FROM steps_about
    WHERE NOT on_boundary
)

SELECT
    train,
    matched,
    row_number() OVER run AS pass,
    from_berth AS berth_key,
    place,
    next_place,
    lag(time_s) OVER run AS entry_s,
    time_s AS exit_s,
    lead(time_s) OVER run AS next_exit_s,
    coalesce(lag(next_place) OVER run = place, FALSE) AS seen_to_enter,
    coalesce(lead(place) OVER run = next_place, FALSE) AS seen_to_go_on
FROM once
WINDOW run AS (PARTITION BY train ORDER BY time_s, turn, from_berth, to_berth)
