-- The stands by hour. Each adds only the time beyond those that began before it, so overlaps count once.
WITH trimmed AS (
    SELECT
        *,
        greatest(start_s, max(end_s) OVER earlier) AS held_s,
        greatest(start_s, max(if(turnround, end_s, NULL)) OVER earlier) AS turning_s,
        unnest(range(start_s // 3600, end_s // 3600 + 1)) AS hour
    FROM stands
    WINDOW earlier AS (
        PARTITION BY hash(tiploc, platform, kind) ORDER BY start_s, end_s, turnround
        ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    )
),

shares AS (
    SELECT
        *,
        least(end_s, 3600 * (hour + 1)) AS until_s,
        time_s // 3600 = hour AS counted
    FROM trimmed
),

summed AS (
    SELECT
        tiploc,
        platform,
        kind,
        to_timestamp(3600 * hour) AS hour_start,
        count(*) FILTER (counted) AS trains,
        count(*) FILTER (counted AND unlinked) AS unlinked_trains,
        round(sum(greatest(until_s - greatest(held_s, 3600 * hour), 0)) / 60, 2) AS occupied_min,
        round(sum(if(turnround, greatest(until_s - greatest(turning_s, 3600 * hour), 0), 0)) / 60, 2)
            AS turnround_min
    FROM shares
    GROUP BY tiploc, platform, kind, hour
)

SELECT
    s.*,
    coalesce(n.name, s.tiploc) AS name,
    l.geometry
FROM summed AS s
LEFT JOIN place_names AS n ON s.tiploc = n.tiploc
LEFT JOIN locations AS l ON s.tiploc = l.tiploc
WHERE s.trains > 0 OR s.occupied_min > 0
