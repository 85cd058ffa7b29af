-- The timing points whose listed position could not be used, and that most trains pass.
SELECT
    coalesce(any_value(n.name), d.tiploc) AS place,
    d.tiploc,
    replace(arg_max(d.problem, d.service_date), '_', ' ') AS problem,
    sum(d.trains)::INTEGER AS trains,
    round(arg_max(d.moved_m, d.service_date) / 1000, 1) AS moved_km,
    arg_max(d.geometry, d.service_date) AS geometry
FROM doubtful_locations AS d
LEFT JOIN named_places AS n ON d.tiploc = n.tiploc
GROUP BY d.tiploc
ORDER BY sum(d.trains) DESC, d.tiploc ASC
LIMIT $most_rows
