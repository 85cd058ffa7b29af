-- What late trains regained on earlier days, for each of the day's runs and dwells that has enough of them.
-- Only a late train is driven as fast as it can be, and only one that arrives after its booked departure
-- shows the least dwell. The median is not lowered by whole-minute reports, as a minimum would be.
WITH learned AS (
    SELECT
        from_tiploc,
        to_tiploc,
        planned_s,
        movement = 'dwell' AS dwell,
        median(start_lateness_s - end_lateness_s)::INTEGER AS regained_s
    FROM earlier_sections
    WHERE start_lateness_s >= greatest($hurrying_s, if(movement = 'dwell', planned_s, 0))
    GROUP BY from_tiploc, to_tiploc, planned_s, dwell
    HAVING count(*) >= $fewest_runs
)

SELECT
    a.call,
    l.dwell,
    l.regained_s
FROM simulated_calls AS a
INNER JOIN simulated_calls AS b ON a.call + 1 = b.call AND a.train = b.train
INNER JOIN learned AS l
    ON a.tiploc = l.from_tiploc AND b.tiploc = l.to_tiploc AND b.arrival - a.departure = l.planned_s
WHERE NOT l.dwell
UNION ALL
SELECT
    a.call,
    l.dwell,
    l.regained_s
FROM simulated_calls AS a
INNER JOIN learned AS l ON a.tiploc = l.from_tiploc AND a.departure - a.arrival = l.planned_s
WHERE l.dwell
