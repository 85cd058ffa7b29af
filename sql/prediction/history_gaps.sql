-- The stretches of each train's run for which history has no steps. They are legs that nothing has run
-- before, and the space between two ways that do not meet. Each lies between two learned steps, or an end of
-- the run.
WITH placed AS (
    SELECT
        s.*,
        a.place AS from_place,
        b.place AS to_place
    FROM steps_from_history AS s
    LEFT JOIN berth_places AS a ON s.area_id = a.area_id AND s.from_berth = a.berth
    LEFT JOIN berth_places AS b ON s.area_id = b.area_id AND s.to_berth = b.berth
),

bounded AS (
    SELECT DISTINCT
        w.train,
        coalesce(behind.position, 0) AS position,
        coalesce(behind.call_seq, 0) AS first_leg,
        behind.time_s AS from_s,
        behind.to_place AS from_place,
        ahead.call_seq AS last_leg,
        ahead.time_s AS to_s,
        ahead.from_place AS to_place
    FROM chosen_legs AS w
    ASOF LEFT JOIN placed AS behind ON w.train = behind.train AND w.seq * $leg_positions > behind.position
    ASOF LEFT JOIN placed AS ahead ON w.train = ahead.train AND w.seq * $leg_positions < ahead.position
    WHERE w.way < 0 OR NOT w.joins_on
)

SELECT
    row_number() OVER (ORDER BY train, position) AS gap,
    *
FROM bounded
WHERE coalesce(from_place != to_place, TRUE)
