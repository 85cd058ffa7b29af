-- Each operator's punctuality over all the days.
SELECT
    coalesce(p.operator, 'unknown') AS operator,
    sum(p.trains) AS trains,
    sum(p.cancelled_trains) AS cancelled,
    round(100 * sum(p.ppm_trains) / nullif(sum(p.trains), 0), 1) AS ppm_pct,
    round(100 * sum(p.on_time_stops) / nullif(sum(p.stops), 0), 1) AS on_time_pct,
    sum(p.unreported_trains) AS outcome_unknown
FROM punctuality AS p
GROUP BY p.operator
ORDER BY sum(p.trains) DESC, p.operator ASC
