-- Each time that a train left a berth, with when it came in and what is known of where it went.
WITH placed AS (
    SELECT
        s.*,
        coalesce(a.place, s.from_berth) AS place,
        coalesce(b.place, s.to_berth) AS next_place
    FROM heard_steps AS s
    LEFT JOIN berth_keys AS a ON s.from_berth = a.berth_key
    LEFT JOIN berth_keys AS b ON s.to_berth = b.berth_key
),

-- Two describers report the movements near their boundary, a few seconds apart.
once AS (
    SELECT *
    FROM placed
    WHERE place <> next_place
    WINDOW run AS (PARTITION BY train ORDER BY time_s, turn, from_berth, to_berth)
    QUALIFY NOT coalesce(
        (place = lag(place) OVER run AND time_s - lag(time_s) OVER run < $repeat_s)
        OR (place = lag(place, 2) OVER run AND time_s - lag(time_s, 2) OVER run < $repeat_s),
        false
    )
)

SELECT
    train,
    matched,
    row_number() OVER run AS pass,
    from_berth AS berth_key,
    to_berth AS next_berth_key,
    place,
    next_place,
    lag(time_s) OVER run AS entry_s,
    time_s AS exit_s,
    lead(time_s) OVER run AS next_exit_s,
    coalesce(lag(next_place) OVER run = place, false) AS seen_to_enter,
    coalesce(lead(place) OVER run = next_place, false) AS seen_to_go_on
FROM once
WINDOW run AS (PARTITION BY train ORDER BY time_s, turn, from_berth, to_berth)
