-- Each schedule's lateness, built up from the delay that the fits expect of its sections.
WITH expected AS (
    SELECT
        s.*,
        f.model,
        -- No credit is given for more allowance than any service in the fit had.
        f.intercept_s + coalesce(f.slope * (least(s.planned_s, f.longest_s) - f.minimum_s), 0) AS delay_s,
        2 * s.seq + (s.movement <> 'dwell')::INTEGER AS position,
        $late_start_s + sum(coalesce(delay_s, 0)) OVER (PARTITION BY s.train_id ORDER BY position) AS total_s
    FROM sections AS s
    LEFT JOIN section_fits AS f
        ON
            s.from_tiploc = f.from_tiploc AND s.to_tiploc = f.to_tiploc
            AND s.towards_tiploc = f.towards_tiploc AND s.movement = f.movement
    WHERE coalesce(s.train_uid = $train_uid, TRUE)
)

-- Time regained while on time cannot be spent later, so the sum restarts from each new low below zero.
SELECT
    * REPLACE (round(delay_s, 1) AS delay_s),
    round(total_s - least(min(total_s) OVER (PARTITION BY train_id ORDER BY position), 0), 1) AS lateness_s
FROM expected
