-- The signals on used links.
SELECT DISTINCT
    u.link,
    b.offset_m
FROM surveyed_berths AS b
INNER JOIN used_links AS u ON b.link_id = u.link_id
WHERE b.offset_m IS NOT NULL
ORDER BY u.link, b.offset_m
