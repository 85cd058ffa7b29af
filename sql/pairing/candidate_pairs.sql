-- The arrivals that could form each departure, with the merit of each pair. Only the latest few are tried,
-- which keeps a busy terminus linear.
WITH counted AS (
    SELECT
        train_end,
        ends,
        hash(tiploc, operator) AS station,
        hash(tiploc, operator, platform) AS platform_key,
        count(*) FILTER (ends) OVER (PARTITION BY station ORDER BY train_end) AS at_station,
        count(*) FILTER (ends) OVER (PARTITION BY platform_key ORDER BY train_end) AS in_platform
    FROM unpaired_ends
),

latest AS (
    SELECT
        train_end,
        station,
        platform_key,
        unnest(range(at_station, at_station - $at_station, -1)) AS at_station,
        unnest(range(in_platform, in_platform - $in_platform, -1)) AS in_platform
    FROM counted
    WHERE NOT ends
),

pairs AS (
    SELECT
        d.train_end AS departure,
        a.train_end AS arrival
    FROM latest AS d
    INNER JOIN counted AS a ON d.station = a.station AND d.at_station = a.at_station AND a.ends
    UNION
    SELECT
        d.train_end AS departure,
        a.train_end AS arrival
    FROM latest AS d
    INNER JOIN counted AS a ON d.platform_key = a.platform_key AND d.in_platform = a.in_platform AND a.ends
    UNION
    SELECT * FROM td_pairs
),

compared AS (
    SELECT
        p.*,
        d.planned_s - a.planned_s AS booked_s,
        booked_s / $layover_s AS wait,
        h.arrival IS NOT NULL AS seen,
        a.platform = d.platform AS same_platform,
        if(seen OR same_platform, 0, least(booked_s, $shunt_s)) AS needed_s,
        a.power_type <> d.power_type AS other_power,
        a.timing_load <> d.timing_load AS other_class,
        a.speed_mph <> d.speed_mph AS other_speed,
        -- Stock that leaves the way it came is last in, first out; stock that carries on, first in.
        coalesce(a.east_m * d.east_m + a.north_m * d.north_m >= 0, TRUE) AS turns_back
    FROM pairs AS p
    INNER JOIN unpaired_ends AS a ON p.arrival = a.train_end
    INNER JOIN unpaired_ends AS d ON p.departure = d.train_end
    LEFT JOIN td_pairs AS h ON p.departure = h.departure AND p.arrival = h.arrival
    WHERE
        a.train_id <> d.train_id AND a.tiploc = d.tiploc AND booked_s >= 0
        AND (seen OR booked_s BETWEEN if(NOT same_platform, $shunt_s, 0) AND $layover_s)
        -- Stock that left too soon after the arrival was other stock.
        AND coalesce(d.actual_s - a.actual_s + $rounding_s >= needed_s, TRUE)
)

-- Two waits have the same total whichever way they are paired. A cost that flattens favours one short and
-- one long, which is a stack; one that steepens favours two alike, which is a queue.
SELECT
    departure,
    arrival,
    CASE WHEN seen THEN 'td' WHEN same_platform THEN 'platform' ELSE 'station' END AS method,
    if(
        seen,
        $seen_merit,
        CASE same_platform WHEN TRUE THEN $platform_merit WHEN FALSE THEN $shunt_merit ELSE $station_merit END
        - if(other_power, $power_cost, 0) - if(other_speed, $speed_cost, 0) - if(other_class, $class_cost, 0)
        - $wait_cost * if(same_platform IS NOT FALSE AND turns_back, sqrt(wait), wait * (1 + wait) / 2)
    ) AS merit
FROM compared
WHERE merit > 0
