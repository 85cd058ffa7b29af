-- Trains on each link by hour, operator and class. Each counts in the hour that it first enters it.
WITH entries AS (
    SELECT
        train,
        link,
        epoch_ms(planned_entry) // 3600000 AS hour,
        planned_dm,
        NULL AS actual_dm
    FROM train_links
    WHERE planned_entry IS NOT NULL
    UNION ALL
    SELECT
        train,
        link,
        epoch_ms(actual_entry) // 3600000 AS hour,
        NULL AS planned_dm,
        actual_dm
    FROM train_links
    WHERE actual_entry IS NOT NULL
),

counted AS (
    SELECT
        e.link,
        e.hour,
        f.service,
        count(e.planned_dm) AS planned_trains,
        count(e.actual_dm) AS actual_trains,
        coalesce(sum(e.planned_dm), 0) / 10000 AS planned_km,
        coalesce(sum(e.actual_dm), 0) / 10000 AS actual_km
    FROM entries AS e
    INNER JOIN train_outcomes AS f ON e.train = f.train
    GROUP BY e.link, e.hour, f.service
)

SELECT
    c.link,
    to_timestamp(3600 * c.hour) AS hour_start,
    c.service,
    if($has_plan, c.planned_trains, NULL) AS planned_trains,
    if(u.link IS NULL, c.actual_trains, NULL) AS actual_trains,
    if($has_plan, c.planned_km, NULL)::FLOAT AS planned_km,
    if(u.link IS NULL, c.actual_km, NULL)::FLOAT AS actual_km
FROM counted AS c
LEFT JOIN unwatched_links AS u ON c.link = u.link
ORDER BY c.link, c.hour, c.service
