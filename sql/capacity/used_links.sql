-- The links with traffic, numbered from 0, and how much of it runs up and down.
SELECT
    row_number() OVER (ORDER BY t.link_id)::INTEGER - 1 AS link,
    t.*,
    u.planned_trains,
    u.actual_trains,
    u.observed_share,
    greatest(u.planned_trains, u.actual_trains) AS traffic,
    greatest(u.planned_along_trains, u.actual_along_trains) AS along,
    greatest(u.planned_against_trains, u.actual_against_trains) AS against,
    -- The day's traffic can show that a line's normal direction was guessed the wrong way round.
    sum(round(t.length_m) * t.normal_direction * (along - against)) OVER (PARTITION BY t.elr) < 0 AS turned,
    CASE
        WHEN t.normal_direction != 0 AND t.track_id[1] IN ('1', '2')
            THEN (t.normal_direction = if(turned, -1, 1)) = (t.track_id[1] = '2')
        ELSE coalesce(t.end_yards >= t.start_yards, TRUE)
    END AS along_is_down,
    if(along_is_down, along, against) AS down_trains,
    if(along_is_down, against, along) AS up_trains
FROM utilisation AS u
INNER JOIN track_links AS t ON u.link_id = t.link_id
ORDER BY link
