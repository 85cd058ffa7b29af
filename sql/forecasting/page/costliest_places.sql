-- The costliest places and directions over the whole day, each with its worst hour.
SELECT
    c.name AS place,
    coalesce(l.name, c.to_tiploc) AS towards,
    sum(c.departures)::INTEGER AS trains,
    round(sum(c.minutes * c.departures) / sum(c.departures), 1) AS mean_knock_on_min,
    arg_max(c.hour, (c.minutes, c.hour)) AS worst_hour,
    round(max(c.minutes), 1) AS in_that_hour_min
FROM hour_costs AS c
LEFT JOIN locations AS l ON c.to_tiploc = l.tiploc
GROUP BY place, towards
QUALIFY trains >= median(trains) OVER () * $few_trains_share
ORDER BY mean_knock_on_min DESC, place ASC, towards ASC
LIMIT $most_places
