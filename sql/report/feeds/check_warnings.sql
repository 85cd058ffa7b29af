-- The data checks that warned.
SELECT
    strftime(service_date, '%a %-d %b') AS day,
    measure,
    round(value, 1) AS value,
    round(usual, 1) AS usual
FROM day_checks
WHERE warning
ORDER BY service_date, measure
