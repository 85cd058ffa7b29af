-- The days and hours whose running is set against the plan. Where the recordings miss more than a little,
-- that is only the hours covered in full: half a day's running says nothing of a whole day's plan.
WITH hours AS (
    SELECT
        u.service_date,
        u.hour_start,
        u.hour_start IN (SELECT g.hour_start FROM unrecorded_hours AS g) AS gap,
        sum(u.planned_trains) AS planned
    FROM link_use AS u
    INNER JOIN day_feeds AS d ON u.service_date = d.service_date
    WHERE d.running
    GROUP BY u.service_date, u.hour_start
)

SELECT
    service_date,
    hour_start,
    coalesce(sum(planned) FILTER (gap) OVER () > $slight_gap * sum(planned) OVER (), FALSE) AS partial,
    -- The hours after midnight are recorded only if the day's last ones are.
    gap OR (
        timezone('Europe/London', hour_start)::DATE > service_date
        AND bool_or(gap AND hour(timezone('Europe/London', hour_start)) = 23) OVER (PARTITION BY service_date)
    ) AS missed,
    not(partial AND missed) AS whole
FROM hours
