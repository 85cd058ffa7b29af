-- Planned and actual compression side by side, for each section and hour.
SELECT
    service_date,
    section_id,
    coalesce(name, section_id) AS place,
    if(section_type = 'junction', 'junction', direction) AS direction,
    length_m,
    hour_start,
    max(trains) FILTER (kind = 'planned') AS planned_trains,
    max(trains) FILTER (kind = 'actual') AS actual_trains,
    max(consumption_pct) FILTER (kind = 'planned') AS planned_pct,
    max(consumption_pct) FILTER (kind = 'actual') AS actual_pct
FROM capacity
GROUP BY ALL
