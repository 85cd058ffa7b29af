-- Least squares of the services' mean delays on their additional allowance, and on their additional headway.
-- Each weighs as much as its runs, or a one-off schedule would count for as much as a daily train.
WITH services AS (
    SELECT
        t.section,
        s.runs,
        s.lost_s / s.runs AS delay_s,
        s.planned_s - t.minimum_s AS allowance_s,
        -- Beyond a few minutes more headway makes no difference, and the night's gaps would rule the fit.
        if(
            s.headway_s - t.minimum_headway_s > $headway_cap_s,
            $headway_cap_s,
            s.headway_s - t.minimum_headway_s
        )
            AS headway_s
    FROM service_means AS s
    INNER JOIN section_totals AS t
        ON
            s.from_tiploc = t.from_tiploc AND s.to_tiploc = t.to_tiploc
            AND s.towards_tiploc = t.towards_tiploc AND s.movement = t.movement
    WHERE s.runs > 0
),

centred AS (
    SELECT
        *,
        sum(runs * x) OVER fit / sum(runs) OVER fit AS mean_x,
        sum(runs * delay_s) OVER fit / sum(runs) OVER fit AS mean_y
    FROM services UNPIVOT (x FOR variable IN (allowance_s, headway_s))
    WINDOW fit AS (PARTITION BY section, variable)
),

sums AS (
    SELECT
        section,
        variable,
        count(*) AS n,
        sum(runs) AS weight,
        min(mean_x) AS mean_x,
        min(mean_y) AS mean_y,
        sum(runs * (x - mean_x) * (x - mean_x)) AS sxx,
        sum(runs * (x - mean_x) * (delay_s - mean_y)) AS sxy,
        sum(runs * (delay_s - mean_y) * (delay_s - mean_y)) AS syy,
        count(*) >= $fewest_services AND max(x) > min(x) AS varies
    FROM centred
    GROUP BY section, variable
),

lines AS (
    SELECT
        *,
        if(varies, sxy / sxx, NULL) AS slope,
        mean_y - coalesce(slope * mean_x, 0) AS intercept_s,
        -- A perfect fit leaves only rounding error, and has no t-statistic.
        nullif(round(syy - coalesce(slope * sxy, 0), 6), 0) / nullif(n - if(varies, 2, 1), 0) AS variance
    FROM sums
)

SELECT
    section,
    variable,
    varies,
    round(intercept_s, 3) AS intercept_s,
    round(intercept_s / sqrt(variance * (1 / weight + if(varies, mean_x * mean_x / sxx, 0))), 3)
        AS intercept_t,
    round(slope, 5) AS slope,
    round(slope / sqrt(variance / sxx), 3) AS slope_t,
    round(slope * sxy / nullif(round(syy, 6), 0), 4) AS r_squared
FROM lines
