-- Ordinary least squares of the services' mean delays on their additional allowance, and on their headway.
WITH services AS (
    SELECT
        t.section,
        s.lost_s / s.runs AS delay_s,
        s.planned_s - t.minimum_s AS allowance_s,
        -- Beyond a few minutes more headway makes no difference, and the night's gaps would rule the fit.
        if(s.headway_s - t.minimum_headway_s > $headway_cap_s, $headway_cap_s, s.headway_s - t.minimum_headway_s)
            AS headway_s
    FROM service_means AS s
    INNER JOIN section_totals AS t
        ON
            s.from_tiploc = t.from_tiploc AND s.to_tiploc = t.to_tiploc
            AND s.towards_tiploc = t.towards_tiploc AND s.movement = t.movement
    WHERE s.runs > 0
),

sums AS (
    SELECT
        section,
        variable,
        count(*) AS n,
        avg(x) AS mean_x,
        avg(delay_s) AS mean_y,
        regr_sxx(delay_s, x) AS sxx,
        regr_sxy(delay_s, x) AS sxy,
        regr_syy(delay_s, x) AS syy,
        count(*) >= 3 AND max(x) > min(x) AS varies
    FROM services UNPIVOT (x FOR variable IN (allowance_s, headway_s))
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
    round(intercept_s / sqrt(variance * (1 / n + if(varies, mean_x * mean_x / sxx, 0))), 3) AS intercept_t,
    round(slope, 5) AS slope,
    round(slope / sqrt(variance / sxx), 3) AS slope_t,
    round(slope * sxy / nullif(round(syy, 6), 0), 4) AS r_squared
FROM lines
