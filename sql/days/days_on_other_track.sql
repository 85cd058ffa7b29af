-- The days that use a link which the lake's track model lacks, or has at another length.
SELECT DISTINCT u.service_date
FROM utilisation AS u
ANTI JOIN track_links AS l ON u.link_id = l.link_id AND abs(u.length_m - l.length_m) < $same_length_m
ORDER BY u.service_date
