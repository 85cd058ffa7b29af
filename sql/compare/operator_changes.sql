-- The change in each operator's trains and train-kilometres a day.
WITH counted AS (
    SELECT
        service_date,
        coalesce(operator, 'unknown') AS operator,
        countif(source != 'unplanned') AS planned_trains,
        countif(status IN ('ran', 'part_cancelled')) AS actual_trains
    FROM trains
    GROUP BY ALL
),

travelled AS (
    SELECT
        service_date,
        coalesce(operator, 'unknown') AS operator,
        sum(planned_km) AS planned_km,
        sum(actual_km) AS actual_km
    FROM link_use
    GROUP BY ALL
)

SELECT
    o.operator,
    round(sum(d.planned_before * coalesce(c.planned_trains, 0)), 1) AS planned_before_trains,
    round(sum(d.planned_after * coalesce(c.planned_trains, 0)), 1) AS planned_after_trains,
    round(sum(d.actual_before * coalesce(c.actual_trains, 0)), 1) AS actual_before_trains,
    round(sum(d.actual_after * coalesce(c.actual_trains, 0)), 1) AS actual_after_trains,
    round(sum(d.planned_before * coalesce(t.planned_km, 0))) AS planned_before_km,
    round(sum(d.planned_after * coalesce(t.planned_km, 0))) AS planned_after_km,
    round(sum(d.actual_before * coalesce(t.actual_km, 0))) AS actual_before_km,
    round(sum(d.actual_after * coalesce(t.actual_km, 0))) AS actual_after_km,
    round(planned_after_trains - planned_before_trains, 1) AS planned_change_trains,
    round(actual_after_trains - actual_before_trains, 1) AS actual_change_trains,
    round(100 * planned_change_trains / nullif(planned_before_trains, 0), 1) AS planned_change_pct,
    round(100 * actual_change_trains / nullif(actual_before_trains, 0), 1) AS actual_change_pct,
    planned_after_km - planned_before_km AS planned_change_km,
    actual_after_km - actual_before_km AS actual_change_km
FROM (SELECT DISTINCT operator FROM counted) AS o
CROSS JOIN period_days AS d
LEFT JOIN counted AS c ON o.operator = c.operator AND d.service_date = c.service_date
LEFT JOIN travelled AS t ON o.operator = t.operator AND d.service_date = t.service_date
GROUP BY o.operator
