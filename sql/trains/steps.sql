-- Steps, numbered from 0. The numbers differ from run to run, so nothing may be ordered by them.
SELECT
    row_number() OVER () - 1 AS step,
    time,
    time_s,
    area_id,
    from_berth,
    to_berth,
    headcode,
    hash(concat(area_id, ' ', from_berth, ' ', to_berth)) AS move
FROM heard
WHERE msg_type = 'CA'
