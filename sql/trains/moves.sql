-- The distinct steps.
SELECT DISTINCT
    move,
    area_id,
    from_berth,
    to_berth
FROM steps
