-- Each berth with its place, or the reason that it has none.
SELECT
    b.area_id,
    b.berth,
    p.* EXCLUDE (node, place, reason),
    principal.area_id || ':' || principal.berth AS place_id,
    CASE
        WHEN p.link_id IS NOT NULL THEN NULL
        WHEN b.pseudo IS NOT NULL THEN b.pseudo
        WHEN p.reason IS NOT NULL THEN p.reason
        WHEN b.number IS NULL THEN 'no signal number in its name, and nothing else ties it to one place'
        WHEN b.node IN (SELECT c.node FROM signal_candidates AS c)
            THEN 'no signal with its number fits the evidence, and it has no placed neighbours'
        ELSE 'no signal has its number, and it has no placed neighbours'
    END AS reason
FROM known_berths AS b
INNER JOIN berth_positions AS p ON b.node = p.node
LEFT JOIN known_berths AS principal ON p.place = principal.node
