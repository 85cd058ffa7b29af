-- The steps of the way chosen for each leg, timed by their usual progress through its booked running time.
WITH usual AS (
    SELECT
        way,
        seq,
        area_id,
        from_berth,
        to_berth,
        sum(progress_thousandths) / sum(runs) / 1000 AS progress
    FROM way_steps
    WHERE way IN (SELECT c.way FROM chosen_legs AS c)
    GROUP BY ALL
),

laid AS (
    SELECT
        c.train,
        c.seq AS call_seq,
        usual.seq AS way_seq,
        usual.area_id,
        usual.from_berth,
        usual.to_berth,
        c.departure_s + usual.progress * (c.arrival_s - c.departure_s) AS time_s,
        c.method,
        c.confidence,
        c.joins_on,
        hash(usual.area_id, usual.from_berth, usual.to_berth) AS step
    FROM chosen_legs AS c
    INNER JOIN usual ON c.way = usual.way
)

-- Ways that do not meet in one berth may overlap by a step or two.
SELECT * EXCLUDE (step, joins_on)
FROM laid
WINDOW run AS (PARTITION BY train ORDER BY call_seq, way_seq)
QUALIFY joins_on OR NOT coalesce(step IN (lag(step) OVER run, lag(step, 2) OVER run), false)
