-- The pairs of an arrival and a departure that a describer shows. One train's steps end in a berth, and the
-- next step out of that berth, with none into it meanwhile, is the first of another train.
WITH journeys AS (
    SELECT
        train_id,
        arg_min((hash(area_id, from_berth), epoch(time)), seq) AS first_step,
        arg_max((hash(area_id, to_berth), epoch(time)), seq) AS last_step
    FROM train_steps
    GROUP BY train_id
),

-- A step far from the train's time there is only where it left or entered the describers' area.
at_ends AS (
    SELECT
        e.train_end,
        e.ends,
        e.platform,
        if(e.ends, j.last_step, j.first_step)[1] AS berth,
        if(e.ends, j.last_step, j.first_step)[2] AS time_s
    FROM unpaired_ends AS e
    INNER JOIN journeys AS j ON e.train_id = j.train_id
    WHERE abs(time_s - coalesce(e.actual_s, e.planned_s)) <= $near_s
),

moves AS (
    SELECT
        unnest([hash(area_id, from_berth), hash(area_id, to_berth)]) AS berth,
        epoch(time) AS time_s
    FROM train_steps
),

spells AS (
    SELECT
        berth,
        time_s,
        lead(time_s) OVER (PARTITION BY berth ORDER BY time_s) AS until_s
    FROM moves
    WHERE berth IN (
        SELECT a.berth FROM at_ends AS a
        WHERE NOT a.ends
    )
),

seen AS (
    SELECT DISTINCT
        d.train_end AS departure,
        a.train_end AS arrival,
        s.berth,
        a.platform <> d.platform AS replatformed
    FROM spells AS s
    INNER JOIN at_ends AS a ON s.berth = a.berth AND s.time_s = a.time_s AND a.ends
    INNER JOIN at_ends AS d ON s.berth = d.berth AND s.until_s = d.time_s AND NOT d.ends
)

-- A change of platform is the exception. A berth that keeps contradicting the plan serves several platforms.
SELECT
    departure,
    arrival
FROM seen
QUALIFY
    count(*) FILTER (replatformed) OVER (PARTITION BY berth)
    <= greatest(count(*) OVER (PARTITION BY berth) * $most_replatformed, 1)
