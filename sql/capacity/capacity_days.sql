-- Each section's whole day pushed together. Actual trains are set against the time that was recorded, which
-- is no less than the hours in which they ran.
WITH silence AS (
    SELECT sum(epoch(end_time - start_time)) AS seconds FROM unrecorded_spells
),

periods AS (
    SELECT
        j.*,
        r.daily_rate,
        count(j.hour) OVER (PARTITION BY j.section, j.kind) AS used_hours,
        $day_hours - coalesce(silence.seconds, 0) / 3600 AS recorded_hours,
        if(j.kind = 'planned', $day_hours, least(greatest(recorded_hours, used_hours), $day_hours)) AS hours
    FROM pooled_occupancy AS j
    INNER JOIN section_rates AS r ON j.section = r.section
    CROSS JOIN silence
    QUALIFY j.hour IS NULL
)

SELECT
    s.*,
    p.kind,
    p.trains,
    p.track_known,
    p.tracks,
    round(p.hours, 2) AS hours,
    round(p.routed_s / 36 / p.hours, 2) AS routed_occupancy_pct,
    round(p.occupied_s / 36 / p.hours, 2) AS occupancy_pct,
    round(p.occupied_s / 36 / p.hours * (1 + p.daily_rate), 2) AS consumption_pct
FROM periods AS p
INNER JOIN capacity_sections AS s ON p.section = s.section
