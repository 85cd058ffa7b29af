-- The placed signals that a berth can be named after, numbered from 0.
SELECT
    s.*,
    row_number() OVER (ORDER BY s.asset_row) - 1 AS signal,
    dense_rank() OVER (ORDER BY s.prefix) AS series,
    s.method = 'override' AS pinned
FROM signals AS s
WHERE
    s.link_id IS NOT NULL
    AND s.principal
    AND (
        s.role NOT IN ('repeater', 'banner', 'other')
        OR s.signal_id IN (
            SELECT pins.signal_id FROM pins
            WHERE pins.kind = 'berth'
        )
    )
ORDER BY s.asset_row
