-- Every berth named anywhere, numbered from 0, with its name taken apart. `C921` has the stem `C###` and
-- the digits 921; the first of four digits belongs to the stem, since some describers use it as a letter.
WITH mentions AS (
    SELECT
        area_id,
        unnest([from_berth, to_berth]) AS berth,
        unnest([TRUE, FALSE]) AS left_by_step,
        steps AS steps_seen,
        TRUE AS stepped
    FROM known_steps
    UNION ALL BY NAME
    SELECT
        area_id,
        unnest([from_berth, to_berth]) AS berth,
        TRUE AS stepped
    FROM smart_steps
    UNION ALL BY NAME
    SELECT * FROM surveyed_displays
    UNION ALL BY NAME
    SELECT * FROM listed_berths
    UNION ALL BY NAME
    SELECT
        area_id,
        code AS berth,
        TRUE AS pinned
    FROM pins
    WHERE kind = 'berth'
),

named AS (
    SELECT
        area_id,
        berth,
        regexp_extract(berth, '([0-9]{2,3})[^0-9]*$', 1) AS digits,
        CASE
            WHEN bool_or(pinned) THEN NULL
            WHEN berth IN ('STIN', 'COUT') THEN 'pseudo-berth: describer entry or exit'
            WHEN regexp_full_match(berth, '..LS|LS[A-Z].') THEN 'pseudo-berth: last sent'
            WHEN regexp_full_match(berth, '..AP|AP[A-Z].|.APP') THEN 'pseudo-berth: approach'
            WHEN regexp_full_match(berth, 'DUM.|DMY.|DATE|TIME|CLCK') THEN 'pseudo-berth: dummy'
            WHEN bool_or(stepped) IS NULL AND sum(shown) >= $display_messages
                THEN 'pseudo-berth: shows trains but never steps'
            WHEN digits = '' AND NOT bool_or(left_by_step) AND sum(steps_seen) >= $display_messages
                THEN 'pseudo-berth: trains step in and never out'
        END AS pseudo
    FROM mentions
    WHERE area_id != '' AND berth != ''
    GROUP BY area_id, berth
)

SELECT
    row_number() OVER (ORDER BY area_id, berth) - 1 AS node,
    dense_rank() OVER (ORDER BY area_id) AS area,
    area_id,
    berth,
    pseudo,
    try_cast(digits AS INTEGER) AS digits,
    (10 ** length(digits))::INTEGER AS modulus,
    try_cast(regexp_extract(berth, '([0-9]{2,4})[^0-9]*$', 1) AS INTEGER) AS number,
    regexp_extract(berth, '^[A-Z]*') AS letters,
    regexp_replace(berth, '[0-9]{2,3}([^0-9]*)$', repeat('#', length(digits)) || '\1') AS stem
FROM named
ORDER BY node
