-- The fullest hour of the fullest sections and junctions, one for each place, with the running in that hour.
WITH worst AS (
    SELECT
        *,
        coalesce(place, name, section_id) AS label
    FROM capacity
    WHERE kind = $kind
    QUALIFY
        row_number() OVER (PARTITION BY label ORDER BY consumption_pct DESC, hour_start ASC, section_id ASC)
        = 1
    ORDER BY consumption_pct DESC, label ASC
    LIMIT $most_rows
)

SELECT
    w.label AS place,
    CASE
        WHEN w.tracks > 1 THEN w.tracks || ' tracks together'
        WHEN w.section_type = 'junction' THEN 'Junction'
        ELSE w.line
    END || if(w.track_known IS NOT FALSE, '', ' *') AS line,
    nullif(concat_ws(' ', w.elr, w.mileage), '') AS elr_and_mileage,
    strftime(timezone('Europe/London', w.hour_start), $clock) AS hour_from,
    if(w.kind = 'planned', w.trains, NULL) AS planned_trains,
    if(w.kind = 'planned', round(w.consumption_pct)::INTEGER, NULL) AS planned_use_pct,
    if(c.whole IS NOT FALSE, a.trains, NULL) AS actual_trains,
    if(c.whole IS NOT FALSE, round(a.consumption_pct)::INTEGER, NULL) AS actual_use_pct,
    round(d.consumption_pct)::INTEGER AS whole_day_use_pct,
    w.geometry
FROM worst AS w
LEFT JOIN capacity AS a
    ON
        w.service_date = a.service_date AND w.section_id = a.section_id AND w.hour_start = a.hour_start
        AND a.kind = 'actual'
LEFT JOIN
    capacity_days AS d
    ON w.service_date = d.service_date AND w.section_id = d.section_id AND w.kind = d.kind
LEFT JOIN compared_hours AS c ON w.service_date = c.service_date AND w.hour_start = c.hour_start
ORDER BY w.consumption_pct DESC, w.label ASC
