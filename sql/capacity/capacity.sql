-- Each compressed hour as a share of the hour, and with the additional time that a reliable timetable needs.
WITH timed AS (
    SELECT
        *,
        to_timestamp(3600 * hour) AS hour_start,
        timezone('Europe/London', hour_start) AS uk_time,
        isodow(uk_time) <= 5 AND list_contains($peak_hours::INTEGER[], hour(uk_time)) AS peak
    FROM pooled_occupancy
    WHERE hour IS NOT NULL
)

SELECT
    t.section,
    t.hour_start,
    t.kind,
    t.trains,
    t.peak,
    t.track_known,
    t.tracks,
    round(t.routed_s / 36, 2) AS routed_occupancy_pct,
    round(t.occupied_s / 36, 2) AS occupancy_pct,
    round(t.occupied_s / 36 * (1 + r.hourly_rate), 2) AS consumption_pct,
    CASE t.methods WHEN 1 THEN 'blocking_times' WHEN 2 THEN 'planning_headway' ELSE 'mixed' END AS method
FROM timed AS t
INNER JOIN capacity_sections AS s ON t.section = s.section
INNER JOIN section_rates AS r ON t.section = r.section
ORDER BY s.section_id, t.hour_start, t.kind
