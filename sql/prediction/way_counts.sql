-- How often each way was taken on earlier days, at each of four levels of likeness. They are any train
-- between the timing points, those with the same platform and line codes, the same context, the same service.
WITH context AS (
    SELECT
        pair_key,
        codes_key,
        context_key,
        way,
        sum(runs) AS runs
    FROM service_ways
    GROUP BY ALL
),

levels AS (
    SELECT
        service_key AS leg_key,
        way,
        runs
    FROM service_ways
    UNION ALL
    SELECT
        unnest([pair_key, codes_key, context_key]) AS leg_key,
        way,
        runs
    FROM context
)

SELECT
    levels.leg_key,
    ways.number AS way,
    sum(levels.runs)::BIGINT AS runs
FROM levels
INNER JOIN ways ON levels.way = ways.way
GROUP BY ALL
ORDER BY levels.leg_key, ways.number
