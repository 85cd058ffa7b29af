-- The locations and berths that $place could mean, from the best kind of match only. $key is $place with no
-- punctuation. $short_key also lacks what $qualifiers matches: "London Victoria" finds "VICTORIA LONDON".
WITH keyed AS (
    SELECT
        *,
        CASE
            WHEN regexp_replace(replace(upper(name), '&', 'AND'), $punctuation, '', 'g') = $key THEN 1
            WHEN upper(tiploc) = $place THEN 2
            WHEN $place IN (stanox, upper(crs)) THEN 3
            WHEN crs IS NULL THEN NULL
            WHEN regexp_replace(replace(upper(name), '&', 'AND'), $qualifiers, '', 'g') = $short_key THEN 4
        END AS preference
    FROM locations
),

-- Anything but a TIPLOC means the whole station: every TIPLOC nearby that has its STANOX.
matches AS (
    SELECT
        named.preference,
        named.crs IS NULL AS minor,
        named.tiploc AS code,
        coalesce(named.name, named.tiploc) AS name,
        list(parts.tiploc ORDER BY parts.tiploc) AS tiplocs,
        named.geometry
    FROM keyed AS named
    INNER JOIN locations AS parts
        ON coalesce(named.stanox, named.tiploc) = coalesce(parts.stanox, parts.tiploc)
    WHERE
        named.preference IS NOT NULL
        AND (
            named.tiploc = parts.tiploc
            OR named.preference != 2
            AND (named.easting_m - parts.easting_m) ** 2 + (named.northing_m - parts.northing_m) ** 2
            < $one_place_m ** 2
        )
    GROUP BY named.preference, minor, named.tiploc, named.name, named.geometry
    UNION ALL BY NAME
    SELECT
        5 AS preference,
        area_id || ':' || berth AS code,
        'berth ' || area_id || ':' || berth AS name,
        link_id,
        offset_m,
        geometry
    FROM berths
    WHERE $place IN (upper(berth), upper(signal_id)) OR upper(area_id || berth) = $key
)

-- The timetable shows which of several places of one name is meant. A code with no point cannot be blocked.
SELECT
    *,
    tiplocs IS NOT NULL
    AND NOT list_has_any(tiplocs, (SELECT list(DISTINCT c.tiploc) FROM simulated_calls AS c)) IS TRUE
        AS unused
FROM matches
QUALIFY rank() OVER (ORDER BY unused, geometry IS NULL, preference, minor) = 1
-- The first row names the place, so platforms and sides of a station come last.
ORDER BY regexp_matches(name, '[0-9(]') ASC, length(name) DESC, code ASC
