-- The least running time between each timing point and those up to two either side of it in any schedule. A
-- leg is too fast if the straight line would take the train over its top speed.
WITH located AS (
    SELECT
        c.train_id,
        c.seq,
        c.tiploc,
        l.easting_m,
        l.northing_m,
        coalesce(nullif(t.speed_mph, 0), $top_mph) * 0.44704 AS top_m_s,
        epoch(coalesce(c.planned_arrival, c.planned_departure)) AS arrival_s,
        epoch(coalesce(c.planned_departure, c.planned_arrival)) AS departure_s
    FROM scheduled_calls AS c
    INNER JOIN scheduled_trains AS t ON c.train_id = t.train_id
    INNER JOIN locations AS l ON c.tiploc = l.tiploc
    WHERE l.easting_m IS NOT NULL
),

legs AS (
    SELECT
        tiploc,
        top_m_s,
        lag(tiploc) OVER run AS behind,
        lead(tiploc) OVER run AS ahead,
        arrival_s - lag(departure_s) OVER run AS behind_s,
        lead(arrival_s) OVER run - departure_s AS ahead_s,
        sqrt((easting_m - lag(easting_m) OVER run) ** 2 + (northing_m - lag(northing_m) OVER run) ** 2)
        > top_m_s * (behind_s + $rounding_s) AS too_fast
    FROM located
    WINDOW run AS (PARTITION BY train_id ORDER BY seq)
),

one_way AS (
    SELECT
        tiploc,
        behind AS other,
        min(behind_s) AS running_s,
        max(top_m_s) AS top_m_s,
        count(*) AS legs,
        count(*) FILTER (too_fast) AS too_fast_legs
    FROM legs
    GROUP BY tiploc, behind
    UNION ALL
    SELECT
        ahead AS tiploc,
        behind AS other,
        min(behind_s + ahead_s) AS running_s,
        max(top_m_s) AS top_m_s,
        0 AS legs,
        0 AS too_fast_legs
    FROM legs
    GROUP BY ahead, behind
),

both_ways AS (
    SELECT
        * EXCLUDE (tiploc, other),
        unnest([tiploc, other]) AS one_end,
        unnest([other, tiploc]) AS other_end
    FROM one_way
    WHERE tiploc != other AND running_s >= 0
    UNION ALL BY NAME
    SELECT
        tiploc AS one_end,
        unnest([behind, ahead]) AS other_end,
        count(*) AS through_trains
    FROM legs
    WHERE behind != ahead AND tiploc NOT IN (behind, ahead)
    GROUP BY tiploc, behind, ahead
)

SELECT
    one_end AS tiploc,
    other_end AS other,
    min(running_s) AS running_s,
    max(top_m_s) AS top_m_s,
    coalesce(sum(through_trains), 0)::INTEGER AS through_trains,
    sum(legs) AS legs,
    sum(too_fast_legs) AS too_fast_legs
FROM both_ways
GROUP BY one_end, other_end
HAVING min(running_s) IS NOT NULL
