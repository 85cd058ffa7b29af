-- Where each train's life cycle ended up.
WITH all_parts AS (
    SELECT
        train_id,
        list_sort(list_distinct(flatten(list(range(from_seq, to_seq)) FILTER (part = 'middle'))))
            AS cancelled_legs,
        min(reason_code) FILTER (part = 'middle') AS reason_code,
        bool_and(in_advance) AS in_advance
    FROM cancelled_parts
    GROUP BY train_id
),

relocated AS (
    SELECT
        train_id,
        list(DISTINCT { 'seq': call_seq, 'stanox': stanox }) AS relocations
    FROM placed_messages
    WHERE msg_type = '0008' AND call_seq IS NOT NULL
    GROUP BY train_id
),

reported AS (
    SELECT
        train_id,
        min(call_seq) AS first_seq,
        max(call_seq) AS last_seq
    FROM latest_reports
    GROUP BY train_id
)

SELECT
    t.*,
    list_sort(l.relocations) AS relocations,
    w.cancelled_legs,
    w.in_advance IS TRUE AS pre_cancelled,
    if(x.train_id IS NOT NULL, coalesce(x.cancellation_type, 'UNKNOWN'), NULL) AS cancellation_type,
    coalesce(x.reason_code, o.reason_code, w.reason_code) AS reason_code,
    -- A movement outweighs a message that says the train never got there.
    CASE
        WHEN x.from_seq <= coalesce(o.to_seq, 1) THEN r.first_seq
        WHEN o.to_seq IS NOT NULL THEN least(o.to_seq, r.first_seq)
    END AS first_seq,
    CASE
        WHEN x.train_id IS NULL THEN NULL
        WHEN x.from_seq <= coalesce(o.to_seq, 1) THEN coalesce(r.last_seq, 0)
        -- Off its route, it is cancelled at the call where it should have been.
        WHEN x.cancellation_type = 'OUT OF PLAN' THEN greatest(x.from_seq - 1, r.last_seq, 0)
        ELSE greatest(x.from_seq, r.last_seq, 0)
    END AS last_seq
FROM called_trains AS t
ANTI JOIN planned_cancellations AS p ON t.train_id = p.train_id
LEFT JOIN cancelled_parts AS x ON t.train_id = x.train_id AND x.part = 'end'
LEFT JOIN cancelled_parts AS o ON t.train_id = o.train_id AND o.part = 'start'
LEFT JOIN all_parts AS w ON t.train_id = w.train_id
LEFT JOIN relocated AS l ON t.train_id = l.train_id
LEFT JOIN reported AS r ON t.train_id = r.train_id
