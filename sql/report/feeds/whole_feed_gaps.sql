-- The gaps in each whole feed, on the days that have some of it.
SELECT
    upper(g.feed) AS feed,
    count(*) AS gaps,
    sum(epoch(g.end_time - g.start_time)) / 3600 AS hours,
    min(g.start_time) AS start,
    max(g.end_time) AS finish
FROM feed_gaps AS g
INNER JOIN day_feeds AS d ON g.service_date = d.service_date
WHERE g.area_id IS NULL AND if(g.feed = 'td', d.td, d.trust)
GROUP BY g.feed
ORDER BY g.feed DESC
