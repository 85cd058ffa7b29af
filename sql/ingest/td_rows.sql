-- TD messages from any source, each with the reason if it cannot be used.
SELECT
    time AS time_ms,
    area_id,
    msg_type,
    nullif(from_berth, '') AS from_berth,
    nullif(to_berth, '') AS to_berth,
    nullif(headcode, '') AS headcode,
    CASE
        WHEN coalesce(msg_type, '') NOT IN ('CA', 'CB', 'CC', 'CT') THEN 'TD message of unknown type'
        WHEN coalesce(time, 0) NOT BETWEEN $first_ms AND $last_ms THEN 'TD message with no usable time'
        WHEN coalesce(area_id, '') = '' THEN 'TD message with no area'
        WHEN
            (msg_type IN ('CA', 'CB') AND coalesce(from_berth, '') = '')
            OR (msg_type IN ('CA', 'CC') AND coalesce(to_berth, '') = '')
            THEN 'TD message that lacks a berth'
    END AS fault
FROM td_as_read
