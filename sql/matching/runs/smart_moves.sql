-- What SMART says each distinct step in `moves` reports. The most specific kind of row wins, and rows that
-- still disagree give their median offset. A `D` or `E` row holds only if the train also uses `other_berth`.
WITH smart AS (
    SELECT
        *,
        if(event IN ('A', 'C'), 'arrival', 'departure') AS reported,
        CASE step_type WHEN 'D' THEN to_berth WHEN 'E' THEN from_berth END AS other_berth
    FROM smart_steps
    WHERE event IN ('A', 'B', 'C', 'D') AND stanox IS NOT NULL
),

triggered AS (
    SELECT
        m.move,
        s.*
    FROM moves AS m
    INNER JOIN smart AS s ON m.area_id = s.area_id AND m.from_berth = s.from_berth
    WHERE s.step_type IN ('F', 'D') OR (s.step_type = 'B' AND m.to_berth = s.to_berth)
    UNION ALL
    SELECT
        m.move,
        s.*
    FROM moves AS m
    INNER JOIN smart AS s ON m.area_id = s.area_id AND m.to_berth = s.to_berth
    WHERE s.step_type IN ('T', 'E')
)

SELECT
    move,
    stanox,
    reported AS event,
    other_berth,
    quantile_disc(coalesce(offset_s, 0), 0.5) AS offset_s
FROM triggered
GROUP BY move, stanox, reported, other_berth, step_type <> 'B'
QUALIFY rank() OVER (PARTITION BY move, stanox, reported ORDER BY step_type <> 'B') = 1
