-- The distinct ways that earlier days' trains took over a leg, numbered from 0.
WITH distinct_ways AS (
    SELECT DISTINCT
        way,
        entry_berth,
        exit_berth
    FROM service_ways
)

SELECT
    row_number() OVER (ORDER BY way) - 1 AS number,
    way,
    entry_berth,
    exit_berth
FROM distinct_ways
ORDER BY number
