-- The fits that keep losing time, each with its point or a straight line between its ends.
SELECT
    f.*,
    format('{} {}', a.easting_m, a.northing_m) AS from_xy,
    format('{} {}', b.easting_m, b.northing_m) AS to_xy,
    if(from_xy = to_xy, 'POINT (' || from_xy, 'LINESTRING (' || from_xy || ', ' || to_xy) || ')' AS wkt,
    st_aswkb(wkt::GEOMETRY) AS geometry
FROM section_fits AS f
LEFT JOIN locations AS a ON f.from_tiploc = a.tiploc
LEFT JOIN locations AS b ON f.to_tiploc = b.tiploc
WHERE f.keeps_losing
