-- The runs that could be a train under another description. The headcode of such a run names no train, but it
-- takes over from one, or hands over to it, in one berth in the middle of its journey: the signaller keyed
-- the description wrongly, or changed it.
WITH no_candidate AS (
    SELECT
        s.*,
        min(s.start_s) OVER (PARTITION BY s.run) AS run_start_s,
        max(s.end_s) OVER (PARTITION BY s.run) AS run_end_s
    FROM assigned_chains AS s
    ANTI JOIN headcode_candidates AS c ON s.run = c.run
    WHERE s.train_id IS NULL AND s.is_headcode
),

meetings AS (
    SELECT
        n.*,
        known.train_id AS known_train
    FROM no_candidate AS n
    INNER JOIN assigned_chains AS known ON n.area_id = known.area_id AND n.first_berth = known.last_berth
    WHERE n.start_s - known.end_s BETWEEN 0 AND $hand_over_s
    UNION ALL
    SELECT
        n.*,
        known.train_id AS known_train
    FROM no_candidate AS n
    INNER JOIN assigned_chains AS known ON n.area_id = known.area_id AND n.last_berth = known.first_berth
    WHERE known.start_s - n.end_s BETWEEN 0 AND $hand_over_s
)

SELECT DISTINCT
    m.run,
    t.train_id,
    'redescribed' AS method,
    1.0 AS score
FROM meetings AS m
INNER JOIN train_spans AS t ON m.known_train = t.train_id
WHERE
    m.run_start_s BETWEEN t.start_s - $standing_s AND t.end_s - $standing_s
    AND m.run_end_s BETWEEN t.start_s + $standing_s AND t.end_s + $hand_over_s
