-- Each multiple-track link's usual direction, and the links beside it that carry trains the same way. A lone
-- reversible track makes up for what the others lack; several pair off, keeping left.
WITH beside AS (
    SELECT
        n.link AS link_id,
        n.other,
        n.right_m,
        sign(n.alignment) AS same_way,
        own.normal_direction,
        other.normal_direction * same_way AS other_direction,
        own.track_id[2] = other.track_id[2] AS alike
    FROM running_line_pairs AS n
    INNER JOIN track_links AS own ON n.link = own.link_id
    INNER JOIN track_links AS other ON n.other = other.link_id
    WHERE
        abs(n.ahead_m) < $abreast_m AND abs(n.right_m) > $least_spacing_m
        AND abs(n.alignment) > $least_alignment
    -- Where two links of one track meet just here, they are one neighbour.
    QUALIFY row_number() OVER (
        PARTITION BY n.link, other.track_id, round(n.right_m) ORDER BY abs(n.ahead_m), n.other
    ) = 1
),

preferred AS (
    SELECT
        link_id,
        coalesce(sum(other_direction) FILTER (alike), 0) AS balance,
        1 + count(*) FILTER (alike AND other_direction = 0) AS reversible,
        count(*) FILTER (alike AND other_direction = 0 AND right_m < 0) AS to_the_left,
        CASE
            WHEN normal_direction != 0 THEN normal_direction
            WHEN reversible = 1 THEN -sign(balance)
            WHEN reversible % 2 = 0 AND balance = 0 THEN 1 - 2 * (to_the_left % 2)
            ELSE 0
        END AS usual_direction
    FROM beside
    GROUP BY link_id, normal_direction
)

SELECT
    own.link_id,
    own.usual_direction,
    coalesce(
        list(b.other ORDER BY b.other)
        FILTER (own.usual_direction * coalesce(other.usual_direction * b.same_way, b.other_direction) >= 0),
        []
    ) AS parallel_link_ids
FROM beside AS b
INNER JOIN preferred AS own ON b.link_id = own.link_id
LEFT JOIN preferred AS other ON b.other = other.link_id
GROUP BY own.link_id, own.usual_direction
