-- The distinct ways that earlier days' trains took over a leg, numbered from 0.
SELECT
    row_number() OVER (ORDER BY way) - 1 AS number,
    way,
    entry_berth,
    exit_berth
FROM service_ways
GROUP BY way, entry_berth, exit_berth
ORDER BY number
