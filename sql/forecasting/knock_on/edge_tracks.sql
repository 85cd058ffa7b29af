-- The rails under each edge of a planned path, and how soon other trains are booked over them. That finds
-- conflicts at junctions and on single lines, which timing points cannot show.
WITH points AS (
    SELECT
        hash(train_id) AS train,
        distance_m,
        max(call_seq) AS seq
    FROM path_points
    WHERE service_date BETWEEN $first AND $last AND kind = 'planned' AND call_seq IS NOT NULL
    GROUP BY train, distance_m
),

passes AS (
    SELECT
        service_date,
        hash(train_id) AS train,
        seq AS step,
        hash(link_id) AS link,
        direction,
        distance_m,
        round(length_m)::INTEGER AS length_m,
        epoch(entry_time)::BIGINT AS entry_s,
        epoch(exit_time)::BIGINT AS exit_s,
        lag(hash(link_id)) OVER (PARTITION BY train ORDER BY seq) AS from_link
    FROM traversals
    WHERE service_date BETWEEN $first AND $last AND kind = 'planned'
),

followed AS (
    SELECT
        *,
        lead(entry_s) OVER in_turn - exit_s AS gap_s,
        lead(entry_s, 2) OVER in_turn - exit_s AS second_gap_s,
        lead(train) OVER in_turn AS next_train,
        lead(direction) OVER in_turn <> direction AS opposed,
        -- A train that starts on this link comes from no other.
        coalesce(lead(from_link) OVER in_turn <> from_link, FALSE) AS converges,
        abs(avg(direction) OVER (PARTITION BY service_date, link)) < $two_way_balance AS two_way
    FROM passes
    WINDOW in_turn AS (PARTITION BY service_date, link ORDER BY entry_s, train, step)
),

-- A train does not conflict with itself, its portions or its own next working.
others AS (
    SELECT
        f.*,
        if(w.train_id IS NULL AND f.next_train <> f.train AND f.gap_s > 0, f.gap_s, NULL) AS headway_s
    FROM followed AS f
    LEFT JOIN booked_workings AS w ON f.train = hash(w.train_id) AND f.next_train = hash(w.next_train_id)
)

SELECT
    o.train,
    p.seq,
    sum(o.length_m) AS length_m,
    coalesce(sum(o.length_m) FILTER (o.two_way), 0) / nullif(sum(o.length_m), 0) AS single_share,
    count(*) FILTER (o.converges AND NOT o.opposed) AS junctions,
    arg_min(o.headway_s, o.step) AS start_headway_s,
    min(o.headway_s) FILTER (NOT o.opposed AND NOT o.converges) AS following_headway_s,
    min(o.headway_s) FILTER (NOT o.opposed AND o.converges) AS junction_headway_s,
    min(o.headway_s) FILTER (o.opposed) AS opposing_headway_s,
    min(o.second_gap_s) FILTER (o.second_gap_s > 0) AS second_headway_s
FROM others AS o
ASOF INNER JOIN points AS p ON o.train = p.train AND o.distance_m >= p.distance_m
GROUP BY o.train, p.seq
