-- Each time that a train left a berth, with when it came in and what is known of where it went.
WITH placed AS (
    SELECT
        s.*,
        coalesce(a.place, s.from_berth) AS place,
        coalesce(b.place, s.to_berth) AS next_place,
        coalesce(a.on_boundary, false) AS on_boundary
    FROM heard_steps AS s
    LEFT JOIN berth_keys AS a ON s.from_berth = a.berth_key
    LEFT JOIN berth_keys AS b ON s.to_berth = b.berth_key
    WHERE coalesce(a.place, s.from_berth) <> coalesce(b.place, s.to_berth)
),

-- Two describers report the movements near their boundary, a few seconds apart.
once AS (
    SELECT *
    FROM placed
    WHERE on_boundary
    WINDOW reports AS (PARTITION BY train, place ORDER BY time_s, turn, from_berth, to_berth)
    QUALIFY coalesce(time_s - lag(time_s) OVER reports >= $repeat_s, true)
    UNION ALL
    SELECT *
    FROM placed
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
    time_s + row_number() OVER run / 1e5 AS exit_order,  -- an ASOF join on tied times would pick either row
    lead(time_s) OVER run AS next_exit_s,
    coalesce(lag(next_place) OVER run = place, false) AS seen_to_enter,
    coalesce(lead(place) OVER run = next_place, false) AS seen_to_go_on
FROM once
WINDOW run AS (PARTITION BY train ORDER BY time_s, turn, from_berth, to_berth)
