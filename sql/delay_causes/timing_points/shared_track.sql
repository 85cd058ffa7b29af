-- The track about a timing point that a held train shared with each train met there, in each direction.
WITH runs AS NOT MATERIALIZED (
    SELECT
        *,
        hash(train_id) AS train
    FROM traversals
    WHERE kind = 'actual'
),

wanted AS MATERIALIZED (
    SELECT
        h.hold,
        h.exit_s,
        r.link_id,
        r.direction,
        r.length_m
    FROM runs AS r
    INNER JOIN holds AS h ON r.train = h.train
    WHERE
        h.hold IN (SELECT e.hold FROM encounters AS e)
        AND epoch(r.exit_time) >= h.exit_s - $track_before_s
        AND epoch(r.entry_time) <= h.exit_s + if(h.leaves, $track_after_s, 0)
),

offered AS MATERIALIZED (
    SELECT DISTINCT
        w.*,
        e.by_train
    FROM wanted AS w
    INNER JOIN encounters AS e ON w.hold = e.hold
)

SELECT
    o.hold,
    o.by_train,
    sum(if(r.direction = o.direction, least(r.length_m, o.length_m), 0)) AS along_m,
    sum(if(r.direction = o.direction, 0, least(r.length_m, o.length_m))) AS against_m
FROM runs AS r
INNER JOIN offered AS o ON r.train = o.by_train AND r.link_id = o.link_id
GROUP BY ALL
