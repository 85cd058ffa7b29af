-- The TD messages in view.
SELECT
    * EXCLUDE (service_date),
    epoch_ms(time) // 1000 AS time_s
FROM td_messages
WHERE time >= $view_start
