-- The worst incidents and losing places, for the map. The smallest come last, to be drawn on top.
WITH spots AS (
    SELECT
        TRUE AS incident,
        concat_ws(
            ', ', coalesce(name, tiploc), strftime(timezone('Europe/London', start_time), '%-d %b %H:%M')
        )
            AS name,
        primary_minutes + reactionary_minutes AS minutes,
        geometry
    FROM incidents
    UNION ALL
    SELECT
        FALSE AS incident,
        place AS name,
        lost_minutes AS minutes,
        geometry
    FROM named_losses
)

SELECT *
FROM spots
WHERE geometry IS NOT NULL AND minutes > 0
QUALIFY row_number() OVER (PARTITION BY incident ORDER BY minutes DESC, name ASC) <= $most_spots
ORDER BY minutes DESC, name ASC
