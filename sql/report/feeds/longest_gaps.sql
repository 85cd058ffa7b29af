-- The longest gaps in the feeds. A feed that a day lacks altogether is named in the summary.
SELECT
    upper(g.feed) AS feed,
    coalesce(g.area_id, 'all') AS area,
    strftime(timezone('Europe/London', g.start_time), '%a %-d %b %H:%M') AS start,
    round(epoch(g.end_time - g.start_time) / 60)::INTEGER AS length_min
FROM feed_gaps AS g
INNER JOIN day_feeds AS d ON g.service_date = d.service_date
WHERE if(g.feed = 'td', d.td, d.trust)
ORDER BY length_min DESC, g.start_time ASC, g.feed ASC, area ASC
LIMIT $most_rows
