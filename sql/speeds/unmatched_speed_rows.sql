-- How many rows of the user's speeds and gradients lie on no link.
WITH given AS (SELECT DISTINCT * FROM line_profile)

SELECT (SELECT count(*) FROM given) - count(DISTINCT listed) AS unmatched
FROM listed_stretches
