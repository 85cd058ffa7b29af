-- Each unbroken chain of steps within one describer. `chain_rank` is the order in which they start.
WITH outermost AS MATERIALIZED (
    SELECT
        h.*,
        m.from_berth,
        m.to_berth
    FROM chained_messages AS h
    INNER JOIN td_moves AS m ON h.move = m.move
    WHERE h.starts OR h.ends
)

SELECT
    a.chain,
    t.headcode,
    regexp_full_match(t.headcode, '\d[A-Z]\d\d|\d{3}[A-Z]') AS is_headcode,
    t.area_id,
    a.from_berth AS first_berth,
    z.from_berth AS last_signal,
    z.to_berth AS last_berth,
    a.time_ms // 1000 AS start_s,
    z.time_ms // 1000 AS end_s,
    row_number() OVER (ORDER BY a.time_ms, a.chain) AS chain_rank
FROM outermost AS a
INNER JOIN outermost AS z ON a.chain = z.chain
INNER JOIN area_descriptions AS t ON a.description = t.description
WHERE a.starts AND z.ends
