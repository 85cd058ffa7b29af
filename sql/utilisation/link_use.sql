-- The same trains by hour, operator and class. Each counts in the hour that it first enters the link.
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
        f.operator,
        f.train_class,
        count(e.planned_dm) AS planned_trains,
        if($running, count(e.actual_dm), NULL) AS actual_trains,
        coalesce(sum(e.planned_dm), 0) / 10000 AS planned_km,
        if($running, coalesce(sum(e.actual_dm), 0) / 10000, NULL) AS actual_km
    FROM entries AS e
    INNER JOIN train_fates AS f ON e.train = f.train
    GROUP BY e.link, e.hour, f.operator, f.train_class
)

SELECT
    links.link_id,
    to_timestamp(3600 * c.hour) AS hour_start,
    c.* EXCLUDE (link, hour)
FROM counted AS c
INNER JOIN links ON c.link = links.link
