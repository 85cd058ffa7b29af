-- The keys of flattened messages, commonest first, which serve as their headings.
WITH found AS (
    SELECT unnest(json_keys(text)) AS heading
    FROM texts
)

SELECT heading
FROM found
GROUP BY heading
ORDER BY count(*) DESC, heading ASC
LIMIT $most_keys
