-- The busiest day of the busiest line sections, one for each place.
SELECT
    place,
    direction,
    round(length_m / 1000, 1) AS length_km,
    strftime(service_date, '%a %-d %b') AS busiest_day,
    sum(planned_trains) AS planned,
    sum(actual_trains) AS actual
FROM section_hours
WHERE direction != 'junction'
GROUP BY service_date, section_id, place, direction, length_m
QUALIFY
    row_number()
        OVER (PARTITION BY place ORDER BY coalesce(actual, planned) DESC, service_date, section_id ASC)
    = 1
ORDER BY coalesce(actual, planned) DESC, place ASC
LIMIT $most
