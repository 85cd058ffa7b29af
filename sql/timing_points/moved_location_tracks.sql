-- The tracks that pass each re-placed timing point.
SELECT
    t.*,
    m.geometry
FROM closest_tracks AS t
INNER JOIN misplaced_points AS m ON t.tiploc = m.tiploc
