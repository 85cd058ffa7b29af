-- Which chain carries on from which: from the same berth, over a lost step, or across a hand-over. A
-- hand-over is learned: it is a last step and a first berth that follow each other for many different trains.
-- Regular services in distant regions can do that by chance.
WITH slices AS (
    -- A headcode is used all day and all over the country, so only chains close in time are paired.
    SELECT
        chain,
        headcode,
        (end_s - $overlap_s) // ($overlap_s + $hand_over_s) + unnest([0, 1]) AS slice
    FROM step_chains
),

pairs AS MATERIALIZED (
    SELECT
        a.chain AS earlier,
        b.chain AS later
    FROM slices AS a
    INNER JOIN step_chains AS b
        ON a.headcode = b.headcode AND a.slice = b.start_s // ($overlap_s + $hand_over_s)
    WHERE a.chain <> b.chain
    UNION
    SELECT
        a.chain AS earlier,
        b.chain AS later
    FROM step_chains AS a
    INNER JOIN step_chains AS b
        ON a.headcode = b.headcode AND a.area_id = b.area_id AND a.last_berth = b.first_berth
    WHERE b.start_s - a.end_s BETWEEN $hand_over_s AND $longest_wait_s
),

successions AS (
    SELECT
        a.chain AS earlier,
        b.chain AS later,
        a.chain_rank AS earlier_rank,
        b.chain_rank AS later_rank,
        a.headcode,
        a.area_id,
        a.last_signal,
        a.last_berth,
        b.area_id AS next_area,
        b.first_berth,
        a.end_s,
        b.start_s,
        b.start_s - a.end_s AS gap_s,
        a.area_id = b.area_id AND a.last_berth = b.first_berth AND gap_s >= 0 AS same_berth
    FROM pairs
    INNER JOIN step_chains AS a ON pairs.earlier = a.chain
    INNER JOIN step_chains AS b ON pairs.later = b.chain AND a.chain_rank < b.chain_rank
    ANTI JOIN area_pairs AS p ON a.area_id = p.area_id AND b.area_id = p.other_area AND NOT p.near
    WHERE gap_s BETWEEN -$overlap_s AND if(same_berth, $longest_wait_s, $hand_over_s)
),

hand_overs AS (
    SELECT
        area_id,
        last_signal,
        last_berth,
        next_area,
        first_berth
    FROM successions
    GROUP BY area_id, last_signal, last_berth, next_area, first_berth
    HAVING count(DISTINCT headcode) >= $hand_over_trains
),

offered AS (
    SELECT
        s.*,
        CASE
            WHEN s.same_berth THEN 1
            WHEN m.move IS NOT NULL AND s.gap_s >= 0 THEN 2
            WHEN h.area_id IS NOT NULL THEN 3
        END AS preference
    FROM successions AS s
    LEFT JOIN step_moves AS m
        ON
            s.area_id = m.area_id AND s.next_area = m.area_id
            AND s.last_berth = m.from_berth AND s.first_berth = m.to_berth
    LEFT JOIN hand_overs AS h
        ON
            s.area_id = h.area_id AND s.last_signal = h.last_signal AND s.last_berth = h.last_berth
            AND s.next_area = h.next_area AND s.first_berth = h.first_berth
    WHERE preference IS NOT NULL
),

-- A unit can turn round and keep its headcode, so a pause is not bridged if it suits one train ending and
-- another starting.
turnrounds AS (
    SELECT
        o.earlier,
        o.later
    FROM offered AS o
    INNER JOIN train_spans AS inward ON o.headcode = inward.headcode
    INNER JOIN train_spans AS outward ON o.headcode = outward.headcode AND inward.train_id <> outward.train_id
    WHERE
        (o.same_berth OR o.gap_s > $standing_s)
        AND o.end_s - inward.end_s BETWEEN -$overlap_s AND if(inward.finished, $standing_s, $late_scale_s)
        AND o.start_s - outward.start_s BETWEEN -$standing_s AND $late_scale_s
        AND outward.start_s >= inward.end_s
)

SELECT
    o.earlier,
    o.later
FROM offered AS o
LEFT JOIN reported_chains AS a ON o.earlier = a.chain
LEFT JOIN reported_chains AS b ON o.later = b.chain
ANTI JOIN turnrounds AS t ON o.earlier = t.earlier AND o.later = t.later
WHERE coalesce(a.train_id = b.train_id, TRUE)
QUALIFY
    row_number() OVER (PARTITION BY o.earlier ORDER BY o.preference, abs(o.gap_s), o.later_rank) = 1
    AND row_number() OVER (PARTITION BY o.later ORDER BY o.preference, abs(o.gap_s), o.earlier_rank) = 1
