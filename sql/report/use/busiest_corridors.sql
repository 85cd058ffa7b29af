-- The corridors with most trains. If the recordings have gaps, the plan is given for the hours they cover.
SELECT
    name AS corridor,
    nullif(detail, '') AS elr_and_mileage,
    round(length_m / 1000, 1) AS length_km,
    round(planned)::INTEGER AS planned,
    peak_hour AS planned_in_busiest_hour,
    if($partial, round(compared)::INTEGER, NULL) AS planned_while_recorded,
    if($partial, round(actual)::INTEGER, NULL) AS ran_while_recorded,
    if($partial, NULL, round(actual)::INTEGER) AS ran,
    geometry
FROM corridor_means AS m
ORDER BY coalesce(m.planned, m.actual) DESC, length_m DESC, name ASC
LIMIT $most_rows
