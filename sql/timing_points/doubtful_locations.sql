-- The day's timing points that cannot guide a path from where the lists put them.
WITH used AS (
    SELECT
        tiploc,
        count(DISTINCT train_id) AS trains,
        count(DISTINCT train_id) FILTER (planned_arrival IS NULL OR planned_departure IS NULL)
            AS ending_trains
    FROM scheduled_calls
    WHERE
        tiploc IN (SELECT m.tiploc FROM misplaced_points AS m)
        OR tiploc NOT IN (SELECT t.tiploc FROM location_tracks AS t)
    GROUP BY tiploc
)

SELECT
    used.*,
    l.name,
    CASE
        WHEN m.tiploc IS NOT NULL THEN 'misplaced'
        WHEN l.easting_m IS NULL THEN 'unlocated'
        ELSE 'off_track'
    END AS problem,
    l.easting_m AS listed_easting_m,
    l.northing_m AS listed_northing_m,
    m.easting_m,
    m.northing_m,
    round(sqrt((m.easting_m - l.easting_m) ** 2 + (m.northing_m - l.northing_m) ** 2)) AS moved_m,
    coalesce(m.geometry, l.geometry) AS geometry
FROM used
LEFT JOIN locations AS l ON used.tiploc = l.tiploc
LEFT JOIN misplaced_points AS m ON used.tiploc = m.tiploc
