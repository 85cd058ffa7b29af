-- Trains a day on each corridor, with its two directions added. A mean is over the days that have the
-- corridor: a station that is served on only some days divides the line on only those.
WITH hours AS (
    SELECT
        list_sort(string_split(u.corridor_id, '-')) AS tiplocs,
        u.service_date,
        u.hour_start,
        sum(u.planned_trains) AS planned,
        sum(u.actual_trains) AS actual,
        -- The down direction names it, as the sectional appendix does.
        max((u.direction IS NOT DISTINCT FROM 'down', u.service_date, u.corridor_id)) AS named_by
    FROM corridor_use AS u
    GROUP BY ALL
),

summed AS (
    SELECT
        max(h.named_by) AS named_by,
        sum(h.planned) / nullif(count(DISTINCT h.service_date) FILTER (d.planned), 0) AS planned,
        max(h.planned)::INTEGER AS peak_hour,
        coalesce(sum(h.planned) FILTER (c.whole), 0)
        / nullif(count(DISTINCT h.service_date) FILTER (d.running), 0) AS compared,
        if(count(h.actual) = 0, NULL, coalesce(sum(h.actual) FILTER (c.whole), 0))
        / nullif(count(DISTINCT h.service_date) FILTER (d.running), 0) AS actual
    FROM hours AS h
    INNER JOIN day_feeds AS d ON h.service_date = d.service_date
    LEFT JOIN compared_hours AS c ON h.service_date = c.service_date AND h.hour_start = c.hour_start
    GROUP BY h.tiplocs
)

SELECT
    c.from_name || ' – ' || c.to_name AS name,
    concat_ws(' ', c.elr, c.mileage) AS detail,
    c.length_m,
    s.planned,
    s.peak_hour,
    if(s.planned IS NULL, NULL, s.compared) AS compared,
    s.actual,
    if(s.planned IS NULL, NULL, s.actual - s.compared) AS difference,
    c.geometry
FROM summed AS s
INNER JOIN corridors AS c ON s.named_by[2] = c.service_date AND s.named_by[3] = c.corridor_id
