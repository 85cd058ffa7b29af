-- The operators that have trains, with the busiest first.
SELECT
    t.operator,
    coalesce(o.operator_name, t.operator) AS name
FROM trains AS t
LEFT JOIN operator_names AS o ON t.operator = o.operator
WHERE t.operator IS NOT NULL
GROUP BY ALL
ORDER BY count(*) DESC, t.operator ASC
