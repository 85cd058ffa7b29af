-- Where each pair of consecutive timing points lies, if both are placed.
SELECT DISTINCT
    c.tiploc,
    c.next_tiploc,
    a.easting_m AS x0,
    a.northing_m AS y0,
    b.easting_m AS x1,
    b.northing_m AS y1
FROM placed_calls AS c
INNER JOIN locations AS a ON c.tiploc = a.tiploc AND a.easting_m IS NOT NULL
INNER JOIN locations AS b ON c.next_tiploc = b.tiploc AND b.easting_m IS NOT NULL
