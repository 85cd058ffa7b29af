-- The timetable's calls with a STANOX wherever one is known: some extracts have no TIPLOC records.
SELECT
    c.* REPLACE (coalesce(c.stanox, l.stanox) AS stanox),
    epoch(coalesce(c.planned_arrival, c.planned_departure)) AS arrival_s,
    epoch(coalesce(c.planned_departure, c.planned_arrival)) AS departure_s
FROM scheduled_calls AS c
LEFT JOIN locations AS l ON c.tiploc = l.tiploc
