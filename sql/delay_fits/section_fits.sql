-- Both fits of each section side by side, and the extra time that would cure one that keeps losing it.
SELECT
    t.* REPLACE (round(t.mean_delay_s, 3) AS mean_delay_s),
    a.* EXCLUDE (section),
    t.runs >= $losing_runs AND t.mean_delay_s >= $losing_mean_s
    AND t.mean_delay_s >= $significant_t * t.standard_error_s AS keeps_losing,
    coalesce(a.slope < 0 AND coalesce(a.slope_t <= -$significant_t, TRUE), FALSE) AS responds,
    origin.name AS from_name,
    destination.name AS to_name,
    round(t.mean_delay_s / nullif(t.standard_error_s, 0), 3) AS mean_t,
    if(a.varies, 'regression', 'mean') AS model,
    h.intercept_s AS headway_intercept_s,
    h.intercept_t AS headway_intercept_t,
    h.slope AS headway_slope,
    h.slope_t AS headway_slope_t,
    h.r_squared AS headway_r_squared,
    round(t.lost_s / 60, 2) AS lost_minutes,
    -- An extra second cannot save more than a second, whatever the slope says.
    if(keeps_losing, ceil(round(t.mean_delay_s / if(responds, least(-a.slope, 1), 1), 3)), NULL) AS cure_s,
    if(keeps_losing, if(responds, 'regression', 'mean'), NULL) AS cure_method
FROM section_totals AS t
INNER JOIN regressions AS a ON t.section = a.section AND a.variable = 'allowance_s'
LEFT JOIN regressions AS h ON t.section = h.section AND h.variable = 'headway_s' AND h.varies
LEFT JOIN locations AS origin ON t.from_tiploc = origin.tiploc
LEFT JOIN locations AS destination ON t.to_tiploc = destination.tiploc
