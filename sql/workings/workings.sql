-- Each pair with the least time that it needs. The timetable is trusted where it books less.
SELECT
    p.*,
    least(coalesce(here.least_s, anywhere.least_s, $turnround_s), p.booked_s) AS least_s,
    CASE
        WHEN here.least_s IS NOT NULL THEN 'place'
        WHEN anywhere.least_s IS NOT NULL THEN 'stock'
        ELSE 'default'
    END AS least_method
FROM pairings AS p
LEFT JOIN least_times AS here
    ON p.tiploc = here.tiploc AND p.stock IS NOT DISTINCT FROM here.stock AND p.kind = here.kind
LEFT JOIN least_times AS anywhere
    ON anywhere.tiploc IS NULL AND p.stock IS NOT DISTINCT FROM anywhere.stock AND p.kind = anywhere.kind
