-- For each unplaced berth, the placed berths of its series with the nearest numbers below and above.
-- Odd and even numbers are different series, since they run in opposite directions.
WITH bracketed AS (
    SELECT
        b.*,
        if(a.node IS NULL, NULL, { 'node': b.node, 'digits': b.digits }) AS anchor,
        lag(anchor IGNORE NULLS) OVER in_order AS below,
        lead(anchor IGNORE NULLS) OVER in_order AS above
    FROM known_berths AS b
    LEFT JOIN placed_nodes AS a ON b.node = a.node
    WHERE b.pseudo IS NULL AND b.digits IS NOT NULL
    WINDOW in_order AS (PARTITION BY b.area_id, b.stem, b.digits % 2 ORDER BY b.digits, b.node)
)

SELECT
    node,
    below.node AS lower_node,
    above.node AS upper_node,
    above.digits - below.digits AS numbers,
    (digits - below.digits) / (above.digits - below.digits) AS fraction
FROM bracketed
WHERE anchor IS NULL AND above.digits - below.digits BETWEEN 1 AND $most_numbers
ORDER BY node
