-- Steps between the signals that a gap's route passes. A known step that jumps a signal or two shows that
-- those have no berth for this move, so they are dropped.
WITH known AS (
    SELECT
        a.place AS from_place,
        b.place AS to_place,
        r.area_id,
        r.from_berth,
        r.to_berth,
        $known_confidence AS confidence
    FROM step_routes AS r
    INNER JOIN berth_places AS a ON r.area_id = a.area_id AND r.from_berth = a.berth
    INNER JOIN berth_places AS b ON r.area_id = b.area_id AND r.to_berth = b.berth
    WHERE a.place != b.place
    QUALIFY row_number() OVER (
        PARTITION BY a.place, b.place, r.area_id ORDER BY r.steps DESC, r.from_berth ASC, r.to_berth ASC
    ) = 1
),

onward AS (
    SELECT
        *,
        row_number() OVER run AS n,
        lead(place) OVER run AS place_1,
        lead(place, 2) OVER run AS place_2,
        lead(place, 3) OVER run AS place_3
    FROM gap_signals
    WINDOW run AS (PARTITION BY gap ORDER BY seq)
),

spans AS (
    SELECT
        *,
        CASE
            WHEN (place, place_1) IN (SELECT (k.from_place, k.to_place) FROM known AS k) THEN 1
            WHEN (place, place_2) IN (SELECT (k.from_place, k.to_place) FROM known AS k) THEN 2
            WHEN (place, place_3) IN (SELECT (k.from_place, k.to_place) FROM known AS k) THEN 3
            ELSE 1
        END AS span
    FROM onward
),

kept AS (
    SELECT *
    FROM spans
    WINDOW earlier AS (PARTITION BY gap ORDER BY n ROWS BETWEEN 2 PRECEDING AND 1 PRECEDING)
    QUALIFY coalesce(max(n + span) OVER earlier <= n, TRUE)
),

moves AS (
    SELECT
        gap,
        seq,
        leg,
        time_s,
        place AS from_place,
        lead(place) OVER (PARTITION BY gap ORDER BY seq) AS to_place
    FROM kept
),

move_kinds AS (
    SELECT DISTINCT
        from_place,
        to_place
    FROM moves
),

unseen AS (
    SELECT
        m.from_place,
        m.to_place,
        a.area_id,
        a.berth AS from_berth,
        b.berth AS to_berth,
        $unseen_confidence AS confidence
    FROM move_kinds AS m
    INNER JOIN berth_places AS a ON m.from_place = a.place
    INNER JOIN berth_places AS b ON m.to_place = b.place AND a.area_id = b.area_id
    ANTI JOIN known AS k ON m.from_place = k.from_place AND m.to_place = k.to_place
    WHERE m.from_place != m.to_place
    QUALIFY row_number() OVER (PARTITION BY m.from_place, m.to_place ORDER BY a.area_id, a.berth, b.berth) = 1
),

named AS (
    SELECT * FROM known
    UNION ALL
    SELECT * FROM unseen
)

SELECT
    history_gaps.train,
    history_gaps.position,
    m.seq,
    m.leg AS call_seq,
    named.area_id,
    named.from_berth,
    named.to_berth,
    m.time_s,
    'track' AS method,
    named.confidence
FROM moves AS m
INNER JOIN named ON m.from_place = named.from_place AND m.to_place = named.to_place
INNER JOIN history_gaps ON m.gap = history_gaps.gap
ORDER BY history_gaps.train, history_gaps.position, m.seq, named.area_id
