-- How often each way was taken on earlier days, by the trains like today's at each of four levels: any train
-- between the timing points, those with the same platform and line codes, the same context, the same service.
WITH service AS (
    SELECT
        hash(train_uid, context_key) AS service_key,
        pair_key,
        codes_key,
        context_key,
        way,
        count(*) AS runs
    FROM leg_runs
    GROUP BY ALL
),

context AS (
    SELECT
        pair_key,
        codes_key,
        context_key,
        way,
        sum(runs) AS runs
    FROM service
    GROUP BY ALL
),

levels AS (
    SELECT
        service_key AS leg_key,
        way,
        runs
    FROM service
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
