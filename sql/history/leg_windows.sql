-- When each leg was run, and whether a describer that its train used was silent then.
WITH silences AS (
    SELECT DISTINCT
        s.train,
        epoch(g.start_time) AS start_s,
        epoch(g.end_time) AS end_s
    FROM feed_gaps AS g
    INNER JOIN step_kinds AS k ON coalesce(g.area_id = k.area_id, TRUE)
    INNER JOIN steps_run AS s ON k.step = s.step
    WHERE g.feed = 'td'
),

times AS (
    SELECT
        n.train,
        t.*
    FROM likely_times AS t
    INNER JOIN stepped_trains AS n ON t.train_id = n.train_id
)

SELECT
    legs.* EXCLUDE (departure_s, arrival_s),
    a.departure_s,
    b.arrival_s,
    a.reported AND b.reported AS reported,
    exists(
        SELECT 1 FROM silences AS g
        WHERE legs.train = g.train AND a.departure_s <= g.end_s AND b.arrival_s >= g.start_s
    ) AS silent
FROM legs
INNER JOIN times AS a ON legs.train = a.train AND legs.seq = a.seq
INNER JOIN times AS b ON legs.train = b.train AND legs.seq + 1 = b.seq
ORDER BY legs.train, legs.seq
