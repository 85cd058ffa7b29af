-- Each link with its joints and its normal direction. Down is usually toward higher mileage, but not on every
-- line. Trains keep left, so a line whose up and down tracks clearly lie the other way round is turned.
WITH links AS (
    SELECT
        m.*,
        s.* EXCLUDE (link_id),
        CASE m.track_id[1] WHEN '1' THEN -1 WHEN '2' THEN 1 ELSE 0 END
        * if(m.end_yards < m.start_yards, -1, 1) AS usual_direction
    FROM track_model AS m
    INNER JOIN link_shapes AS s ON m.link_id = s.link_id
    WHERE s.length_m > 0
),

lines AS (
    SELECT
        elr,
        sum(round(length_m) * partner_side * usual_direction)
        < -$keep_right_lead * sum(round(length_m) * abs(partner_side)) AS turned
    FROM links
    GROUP BY elr
)

SELECT
    links.*,
    links.usual_direction * if(lines.turned, -1, 1) AS normal_direction
FROM links
LEFT JOIN lines ON links.elr = lines.elr
