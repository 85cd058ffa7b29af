-- Which way each signal faces, and which head stands for it. A box numbers its up signals even and its down
-- signals odd, or the reverse; that is learned on one-way track and settles the signals on reversible track.
WITH on_track AS (
    SELECT
        s.*,
        t.elr AS line,
        t.normal_direction,
        -- 1 if "odd numbers face higher mileage" would have it face along the geometry
        if(s.number % 2 = 1, 1, -1) * if(t.end_yards < t.start_yards, -1, 1) AS by_parity
    FROM signal_places AS s
    LEFT JOIN track_links AS t ON s.link_id = t.link_id
),

habits AS (
    SELECT
        prefix,
        line,
        sign(sum(normal_direction * by_parity)) AS habit
    FROM on_track
    WHERE role = 'main' AND normal_direction != 0 AND method != 'neighbouring_track'
    GROUP BY prefix, line
    HAVING count(*) >= $habit_signals AND abs(avg(normal_direction * by_parity)) >= $habit_lead
),

-- Heads of one name are one signal if they stand together. The best placed main head stands for it.
outranked AS (
    SELECT DISTINCT a.asset_row
    FROM on_track AS a
    INNER JOIN on_track AS b ON a.signal_id = b.signal_id
    WHERE
        abs(a.easting_m - b.easting_m) + abs(a.northing_m - b.northing_m) < $one_signal_m
        AND (b.role != 'main', b.role != 'shunt', b.method = 'neighbouring_track', b.asset_row)
        < (a.role != 'main', a.role != 'shunt', a.method = 'neighbouring_track', a.asset_row)
)

SELECT
    s.* EXCLUDE (line, normal_direction, by_parity),
    s.asset_row NOT IN (SELECT o.asset_row FROM outranked AS o) AS principal,
    CASE
        WHEN s.link_id IS NULL THEN NULL
        ELSE coalesce(h.habit * s.by_parity, if(s.role = 'shunt', 0, s.normal_direction))
    END AS direction,
    CASE
        WHEN s.link_id IS NOT NULL THEN NULL
        WHEN s.elr IS NULL OR s.mileage_yards IS NULL THEN 'no mileage, and no coordinates near the track'
        WHEN
            s.elr NOT IN (
                SELECT t.elr FROM track_links AS t
                WHERE t.elr IS NOT NULL
            )
            THEN 'its line is not in the track model'
        ELSE 'the track model has no link at its mileage'
    END AS reason
FROM on_track AS s
LEFT JOIN habits AS h ON s.prefix = h.prefix AND s.line = h.line
ORDER BY s.asset_row
