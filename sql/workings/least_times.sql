-- How long stock took to leave again when it came in so late that its next train left late too. A row with
-- no TIPLOC is for that stock anywhere.
WITH hurried AS (
    SELECT
        tiploc,
        stock,
        kind,
        epoch(actual_departure) - epoch(actual_arrival) AS taken_s
    FROM earlier_pairings
    WHERE
        (method <> 'station' OR platform IS NULL OR next_platform IS NULL)  -- a shunt takes longer
        AND taken_s BETWEEN 0 AND booked_s - $least_saving_s
        AND epoch(actual_departure) - epoch(planned_departure) >= $late_start_s
)

SELECT
    tiploc,
    stock,
    kind,
    quantile_disc(taken_s, $least_quantile) AS least_s
FROM hurried
GROUP BY GROUPING SETS ((tiploc, stock, kind), (stock, kind))
HAVING count(*) >= $fewest_turnrounds
