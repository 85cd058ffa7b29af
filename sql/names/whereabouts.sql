-- The ELR, mileage and line of each thing that owns some `track_pieces`. The ELR is the one that has most of
-- it, and the line the one that has most of that. Mileage is in miles and chains, and can be negative.
WITH measured AS (
    SELECT
        p.owner,
        t.elr,
        n.line,
        round(abs(p.to_m - p.from_m))::INTEGER AS length_m,
        t.start_yards + (t.end_yards - t.start_yards) * least(p.from_m / t.length_m, 1) AS from_yards,
        t.start_yards + (t.end_yards - t.start_yards) * least(p.to_m / t.length_m, 1) AS to_yards
    FROM track_pieces AS p
    INNER JOIN track_links AS t ON p.link_id = t.link_id
    LEFT JOIN named_lines AS n ON p.link_id = n.link_id
),

by_line AS (
    SELECT
        owner,
        elr,
        line,
        sum(length_m) AS length_m,
        round(min(least(from_yards, to_yards)) / 22)::INTEGER AS low_chains,
        round(max(greatest(from_yards, to_yards)) / 22)::INTEGER AS high_chains
    FROM measured
    GROUP BY owner, elr, line
),

by_elr AS (
    SELECT
        owner,
        elr,
        arg_max(line, (length_m, line)) AS line,
        min(low_chains) AS low,
        max(high_chains) AS high
    FROM by_line
    GROUP BY owner, elr
    QUALIFY row_number() OVER (PARTITION BY owner ORDER BY sum(length_m) DESC, elr ASC) = 1
)

SELECT
    owner,
    elr,
    line,
    format('{}{}m {:02}ch', if(low < 0, '-', ''), abs(low) // 80, abs(low) % 80)
    || if(low = high, '', format(' to {}{}m {:02}ch', if(high < 0, '-', ''), abs(high) // 80, abs(high) % 80))
        AS mileage,
    nullif(concat_ws(' ', elr, mileage), '') AS elr_and_mileage
FROM by_elr
