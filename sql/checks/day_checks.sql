-- The day's volumes and match rate against the median of earlier like days. A train that only TD knows is no
-- match, or a lost timetable would go unnoticed.
WITH figures AS (
    SELECT
        service_date,
        if(feed = 'td', 'td_steps', 'trust_movements') AS measure,
        messages::DOUBLE AS figure
    FROM feed_volumes
    UNION ALL
    SELECT
        service_date,
        'matched_pct' AS measure,
        round(100 * count(train_id) FILTER (method IS DISTINCT FROM 'unplanned') / count(*), 2) AS figure
    FROM train_steps
    GROUP BY service_date
)

SELECT
    measure,
    max(figure) FILTER (service_date = $day) AS value,
    round(median(figure) FILTER (service_date < $day), 2) AS usual,
    count(*) FILTER (service_date < $day) AS like_days,
    if(
        measure = 'matched_pct',
        value < usual - $match_fall_points,
        coalesce(value, 0) < usual * (1 - $volume_fall_pct / 100)
    ) IS TRUE AS warning
FROM figures
GROUP BY measure
