-- The signals that each train's steps (the view `steps`) take it past. A step passes the signal of the berth
-- that it leaves. The berth that it enters adds a signal only if no later step leaves it.
WITH placed AS (
    SELECT
        s.train,
        s.seq,
        s.call_seq,
        s.time_s,
        a.place AS from_place,
        b.place AS to_place
    FROM steps AS s
    LEFT JOIN berth_places AS a ON s.area_id = a.area_id AND s.from_berth = a.berth
    LEFT JOIN berth_places AS b ON s.area_id = b.area_id AND s.to_berth = b.berth
    WHERE a.place IS DISTINCT FROM b.place
),

-- Two describers report the movements near their boundary, a few seconds apart.
compared AS (
    SELECT
        *,
        coalesce(
            (from_place = lag(from_place) OVER run AND time_s - lag(time_s) OVER run < $repeat_s)
            OR (from_place = lag(from_place, 2) OVER run AND time_s - lag(time_s, 2) OVER run < $repeat_s)
            OR (from_place = lag(from_place, 3) OVER run AND time_s - lag(time_s, 3) OVER run < $repeat_s),
            false
        ) AS repeated,
        coalesce(from_place IN (lag(to_place) OVER run, lag(to_place, 2) OVER run), false) AS stepped_to,
        coalesce(
            to_place IN (
                lead(from_place) OVER run, lead(from_place, 2) OVER run, lead(from_place, 3) OVER run,
                lead(to_place) OVER run, lag(from_place) OVER run
            ),
            false
        ) AS left_later,
        lead(seq) OVER run IS NOT NULL AS goes_on
    FROM placed
    WINDOW run AS (PARTITION BY train ORDER BY seq)
)

SELECT
    train,
    2 * seq AS seq,
    call_seq,
    from_place AS place,
    time_s,
    time_s AS order_s,
    true AS passed,
    stepped_to AS reported
FROM compared
WHERE from_place IS NOT NULL AND NOT repeated
UNION ALL
SELECT
    train,
    2 * seq + 1 AS seq,
    call_seq,
    to_place AS place,
    NULL AS time_s,
    time_s AS order_s,
    goes_on AS passed,
    from_place IS NOT NULL AS reported
FROM compared
WHERE to_place IS NOT NULL AND NOT left_later
