-- The sorted steps, numbered within their trains.
SELECT
    time,
    label,
    move,
    (rowid - rows_before + 1)::INTEGER AS seq
FROM sorted_steps
