-- The moves from one arc to the next that a train can make. The two legs of a set of points leave it on
-- nearly the same bearing, so passing from one to the other would be a turn of about 180 degrees.
WITH link_ends AS (
    SELECT
        2 * link + unnest([0, 1]) AS leaving_arc,
        unnest([start_node, end_node]) AS node,
        unnest([start_bearing_deg, end_bearing_deg]) AS bearing_deg
    FROM links
),

moves AS (
    SELECT
        xor(a.leaving_arc, 1) AS from_arc,
        b.leaving_arc AS to_arc,
        abs(abs(a.bearing_deg - b.bearing_deg) - 180) AS turn_deg
    FROM link_ends AS a
    INNER JOIN link_ends AS b ON a.node = b.node AND a.leaving_arc != b.leaving_arc
)

-- A sharp bend is a flaw in the drawing if it is the only way on, and a flat crossing if it is not.
SELECT
    from_arc,
    to_arc
FROM moves
WHERE turn_deg < $sharpest_turn_deg
QUALIFY
    turn_deg < $easy_turn_deg
    OR turn_deg = min(turn_deg) OVER (PARTITION BY from_arc)
    OR turn_deg = min(turn_deg) OVER (PARTITION BY to_arc)
ORDER BY from_arc, to_arc
