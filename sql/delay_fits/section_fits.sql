-- Both fits of each section side by side, and the extra time that would cure one that keeps losing it.
WITH judged AS (
    SELECT
        t.*,
        a.* EXCLUDE (section),
        t.runs >= $losing_runs AND t.mean_delay_s >= $losing_mean_s
        AND t.mean_delay_s >= $significant_t * t.standard_error_s AS keeps_losing,
        coalesce(a.slope < 0 AND coalesce(a.slope_t <= -$significant_t, TRUE), FALSE) AS responds
    FROM section_totals AS t
    INNER JOIN regressions AS a ON t.section = a.section AND a.variable = 'allowance_s'
)

SELECT
    j.* REPLACE (round(j.mean_delay_s, 3) AS mean_delay_s),
    origin.name AS from_name,
    destination.name AS to_name,
    round(j.mean_delay_s / nullif(j.standard_error_s, 0), 3) AS mean_t,
    if(j.varies, 'regression', 'mean') AS model,
    h.intercept_s AS headway_intercept_s,
    h.intercept_t AS headway_intercept_t,
    h.slope AS headway_slope,
    h.slope_t AS headway_slope_t,
    h.r_squared AS headway_r_squared,
    round(j.lost_s / 60, 2) AS lost_minutes,
    -- An extra second cannot save more than a second, whatever the slope says.
    if(j.keeps_losing, ceil(round(j.mean_delay_s / if(j.responds, least(-j.slope, 1), 1), 3)), NULL)
        AS cure_s,
    if(j.keeps_losing, if(j.responds, 'regression', 'mean'), NULL) AS cure_method
FROM judged AS j
LEFT JOIN regressions AS h ON j.section = h.section AND h.variable = 'headway_s' AND h.varies
LEFT JOIN locations AS origin ON j.from_tiploc = origin.tiploc
LEFT JOIN locations AS destination ON j.to_tiploc = destination.tiploc
