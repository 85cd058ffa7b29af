-- The platforms that the plan holds for longest.
SELECT
    name AS station,
    platform,
    round(sum(trains) / $days)::INTEGER AS trains,
    round(sum(occupied_min) / 60 / $days, 1) AS held_h,
    round(sum(turnround_min) / 60 / $days, 1) AS of_which_between_workings_h,
    max(trains) AS trains_in_busiest_hour,
    any_value(geometry) AS geometry
FROM platform_use
WHERE kind = 'planned'
GROUP BY tiploc, name, platform
ORDER BY sum(occupied_min) DESC, tiploc ASC, platform ASC
LIMIT $most_rows
