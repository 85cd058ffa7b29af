-- Each link's line, from its track id. One code means both main and fast: it is fast beside a slow line.
WITH spans AS (
    SELECT
        *,
        least(start_yards, end_yards) AS low,
        greatest(start_yards, end_yards) AS high
    FROM track_links
),

fast AS (
    SELECT m.link_id
    FROM spans AS m
    INNER JOIN spans AS s ON m.elr = s.elr AND m.low < s.high AND m.high > s.low
    WHERE m.track_id[2] = '1' AND s.track_id[2] = '2'
    GROUP BY m.link_id, m.low, m.high
    HAVING sum(least(m.high, s.high) - greatest(m.low, s.low)) > (m.high - m.low) / 2
),

kinds AS (
    SELECT
        *,
        CASE track_id[1] WHEN '1' THEN 'Up' WHEN '2' THEN 'Down' WHEN '3' THEN 'Reversible' END AS way,
        CASE track_id[2]
            WHEN '1' THEN if(link_id IN (SELECT f.link_id FROM fast AS f), 'Fast', 'Main')
            WHEN '2' THEN 'Slow'
            WHEN '3' THEN 'Goods'
            WHEN '4' THEN 'Single'
            WHEN '5' THEN 'Loop'
            WHEN '6' THEN 'Bay'
            WHEN '7' THEN 'Crossover'
            WHEN '8' THEN 'Line'
            WHEN '9' THEN 'Siding'
        END AS kind
    FROM track_links
)

SELECT
    link_id,
    CASE
        WHEN kind IN ('Single', 'Bay', 'Crossover', 'Siding') AND coalesce(way = 'Reversible', TRUE) THEN kind
        ELSE way || ' ' || kind
    END AS line,
    CASE
        WHEN way IN ('Up', 'Down') AND normal_direction <> 0 THEN normal_direction * if(way = 'Down', 1, -1)
        ELSE nullif(sign(end_yards - start_yards), 0)
    END AS down_direction
FROM kinds
