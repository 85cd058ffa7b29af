-- The longest silences.
SELECT
    upper(feed) AS feed,
    coalesce(area_id, 'all') AS area,
    strftime(timezone('Europe/London', start_time), '%a %-d %b %H:%M') AS start,
    round(epoch(end_time - start_time) / 60)::INTEGER AS length_min
FROM feed_gaps
ORDER BY length_min DESC, start_time ASC, feed ASC, area ASC
LIMIT $most
