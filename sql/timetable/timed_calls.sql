-- The trains' calls, with clock times turned into epoch times. A clock that goes back has passed midnight, on
-- the way or during a dwell. A train keeps its origin's UTC offset throughout.
WITH points AS (
    SELECT
        l.*,
        t.train_id,
        t.headcode AS origin_headcode,
        l.seq = t.last_seq AS is_terminus,
        coalesce(l.arrival_s, l.pass_s, l.departure_s) AS in_s,
        coalesce(l.departure_s, l.pass_s, l.arrival_s) AS out_s
    FROM day_locations AS l
    INNER JOIN day_outcomes AS t ON l.train_no = t.train_no
    WHERE t.outcome = 'train'
),

midnights AS (
    SELECT
        *,
        coalesce(lag(out_s) OVER run - in_s > $longest_slip_s, FALSE)::INTEGER AS on_the_way,
        (seq > 1 AND in_s - out_s > $longest_slip_s)::INTEGER AS in_the_dwell
    FROM points
    WINDOW run AS (PARTITION BY train_no ORDER BY seq)
),

days AS (
    SELECT
        *,
        (sum(on_the_way + in_the_dwell) OVER run)::INTEGER AS days_out,
        if(first(out_s) OVER run < $clocks_change_s, $early_zero_s, $late_zero_s) AS zero_s,
        coalesce(last_value(new_headcode IGNORE NULLS) OVER run, origin_headcode) AS headcode
    FROM midnights
    WINDOW run AS (PARTITION BY train_no ORDER BY seq ROWS UNBOUNDED PRECEDING)
)

SELECT
    i.train_id,
    i.seq,
    i.tiploc,
    s.stanox,
    if(i.seq > 1, i.zero_s + 86400 * (i.days_out - i.in_the_dwell) + i.in_s, NULL) AS arrives_s,
    if(i.is_terminus, NULL, i.zero_s + 86400 * i.days_out + i.out_s) AS departs_s,
    -- A public time is the one within twelve hours of its working time, which may be across midnight.
    arrives_s + (i.public_arrival_s - i.in_s + 129600) % 86400 - 43200 AS public_arrives_s,
    departs_s + (i.public_departure_s - i.out_s + 129600) % 86400 - 43200 AS public_departs_s,
    i.seq = 1 OR i.is_terminus OR i.pass_s IS NULL AS stops,
    coalesce(list_has_any(string_split(i.activities, ' '), ['RM', 'RR']), FALSE) AS reverses,
    coalesce(string_split(i.activities, ' '), []) AS activities,
    i.headcode,
    i.platform,
    i.line,
    i.path,
    i.allowance_s
FROM days AS i
LEFT JOIN day_stanoxes AS s ON i.tiploc = s.tiploc
