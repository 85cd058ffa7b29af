-- Each operator's punctuality over all the days, and last that of all together.
WITH named AS (
    SELECT
        p.*,
        coalesce(o.operator_name, p.operator, 'Unknown') AS name
    FROM punctuality AS p
    LEFT JOIN operator_names AS o ON p.operator = o.operator
)

SELECT
    coalesce(name, 'All') AS operator,
    sum(trains + unreported_trains)::INTEGER AS advertised_trains,
    sum(unreported_trains)::INTEGER AS outcome_unknown,
    sum(trains)::INTEGER AS outcome_known,
    if(max(sum(cancelled_trains)) OVER () > 0, sum(cancelled_trains)::INTEGER, NULL)
        AS cancelled_or_missed_a_call,
    round(100 * sum(ppm_trains) / nullif(sum(trains), 0), 1) AS ppm_pct,
    round(100 * sum(on_time_stops) / nullif(sum(stops), 0), 1) AS on_time_pct
FROM named
GROUP BY rollup (name)
ORDER BY name IS NULL ASC, sum(trains) DESC, name ASC
