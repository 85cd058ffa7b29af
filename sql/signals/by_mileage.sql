-- The place on the track of each thing that gives a link, or a line and mileage. Where its own track has no
-- link at that mileage, the end of that track will do if it is close; failing that, the most alike track of
-- the same line.
WITH offered AS (
    SELECT
        r.ref,
        t.link_id,
        t.length_m,
        coalesce(r.track_id = t.track_id, r.track_id IS NULL) AS own_track,
        r.track_id[:2] = t.track_id[:2] AS same_kind,
        r.track_id[1] = t.track_id[1] AS same_way,
        t.track_id,
        (r.mileage_yards - t.start_yards) / nullif(t.end_yards - t.start_yards, 0) AS fraction,
        greatest(
            least(t.start_yards, t.end_yards) - r.mileage_yards,
            r.mileage_yards - greatest(t.start_yards, t.end_yards),
            0
        ) AS beyond_yards
    FROM to_locate AS r
    INNER JOIN track_links AS t ON r.elr = t.elr
    WHERE
        r.link_id IS NULL
        AND r.mileage_yards BETWEEN least(t.start_yards, t.end_yards) - $most_beyond_yards
        AND greatest(t.start_yards, t.end_yards) + $most_beyond_yards
    UNION ALL BY NAME
    SELECT
        r.ref,
        t.link_id,
        t.length_m,
        TRUE AS own_track,
        (r.mileage_yards - t.start_yards) / nullif(t.end_yards - t.start_yards, 0) AS fraction,
        0 AS beyond_yards
    FROM to_locate AS r
    INNER JOIN track_links AS t ON r.link_id = t.link_id
)

SELECT
    ref,
    link_id,
    length_m * least(greatest(coalesce(fraction, 0.5), 0), 1) AS offset_m,
    CASE
        WHEN NOT own_track THEN 'neighbouring_track'
        WHEN beyond_yards > 0 THEN 'end_of_track'
        ELSE 'mileage'
    END AS method
FROM offered
QUALIFY row_number() OVER (
    PARTITION BY ref
    ORDER BY
        beyond_yards + if(own_track, 0, $own_track_yards), same_kind DESC, same_way DESC, track_id ASC,
        length_m DESC, link_id ASC
) = 1
