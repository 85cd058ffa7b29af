-- The fullest planned hour of the fullest sections and junctions, one for each place.
SELECT
    place,
    direction,
    round(length_m / 1000, 1) AS length_km,
    strftime(timezone('Europe/London', hour_start), '%a %-d %b %H:%M') AS hour_from,
    planned_trains,
    round(planned_pct)::INTEGER AS planned_consumption_pct,
    actual_trains,
    round(actual_pct)::INTEGER AS actual_consumption_pct
FROM section_hours
QUALIFY row_number() OVER (PARTITION BY place ORDER BY planned_pct DESC, hour_start ASC, section_id ASC) = 1
ORDER BY planned_pct DESC, place ASC
LIMIT $most
