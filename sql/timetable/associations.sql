-- The day's joins, divides and next workings. They have their own STP precedence, by pair of UIDs and place.
WITH latest AS (
    SELECT
        a.*,
        e.turn
    FROM extract_associations AS a
    INNER JOIN applied_extracts AS e ON a.extract_id = e.extract_id
    QUALIFY row_number() OVER (
        PARTITION BY a.train_uid, a.other_uid, a.tiploc, a.start_date, a.stp
        ORDER BY e.turn DESC, a.position DESC
    ) = 1
),

applying AS (
    SELECT
        *,
        $day + CASE date_indicator WHEN 'N' THEN 1 WHEN 'P' THEN -1 ELSE 0 END AS other_day,
        coalesce(date_indicator IN ('N', 'P'), FALSE) AS is_overnight
    FROM latest
    WHERE NOT deleted AND $day BETWEEN start_date AND end_date AND days[isodow($day)] = '1'
    QUALIFY row_number() OVER (
        PARTITION BY train_uid, other_uid, tiploc ORDER BY stp ASC, turn DESC, position DESC
    ) = 1
)

SELECT
    main.train_id,
    a.other_uid || strftime(a.other_day, '-%Y%m%d') AS other_train_id,
    a.tiploc,
    CASE a.category WHEN 'JJ' THEN 'join' WHEN 'VV' THEN 'divide' ELSE 'next' END AS category
FROM applying AS a
INNER JOIN scheduled_trains AS main ON a.train_uid = main.train_uid
LEFT JOIN scheduled_trains AS other ON a.other_uid = other.train_uid
WHERE
    a.stp != 'C'
    AND a.category IN ('JJ', 'VV', 'NP')
    AND (other.train_id IS NOT NULL OR a.is_overnight)
