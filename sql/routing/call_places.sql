-- The timing points to route through that are on the network, with the line that each is approached on. Fast
-- (1) or slow (2) stands until the next code. A station's approaches are numbered or lettered, as their track
-- ids are; such a code is given as minus its number, and is for one leg.
WITH coded AS (
    SELECT
        n.train,
        c.*,
        coalesce(c.path, last_value(c.line IGNORE NULLS) OVER earlier) AS line_code,
        coalesce(c.path, last_value(c.line) OVER earlier) AS leg_code
    FROM calls_as_booked AS c
    INNER JOIN trains_to_route AS n ON c.train_id = n.train_id
    WINDOW
        earlier AS (PARTITION BY n.train ORDER BY c.seq ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
)

SELECT
    c.train,
    c.train_id,
    c.seq,
    places.place,
    epoch(coalesce(c.planned_arrival, c.planned_departure)) AS arrival_s,
    epoch(coalesce(c.planned_departure, c.planned_arrival)) AS departure_s,
    coalesce(c.stops, TRUE) AS stops,
    coalesce(c.reverses, FALSE) AS reverses,
    CASE
        WHEN regexp_full_match(c.line_code, '[UD]?[FM]L?') THEN 1
        WHEN regexp_full_match(c.line_code, '[UD]?[SR]L?') THEN 2
        WHEN regexp_full_match(c.leg_code, '[0-9]{1,2}') THEN -c.leg_code::INTEGER
        WHEN regexp_full_match(c.leg_code, '[A-E]') THEN 64 - ascii(c.leg_code)
        ELSE 0
    END AS line,
    coalesce(try_cast(regexp_extract(c.platform, '^[0-9]+') AS INTEGER), 0) AS platform
FROM coded AS c
INNER JOIN places ON c.tiploc = places.tiploc
