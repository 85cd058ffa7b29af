-- One date's distinct berth messages.
SELECT DISTINCT
    time,
    area_id,
    msg_type,
    from_berth,
    to_berth,
    headcode
FROM td_messages
WHERE service_date = $td_date AND msg_type != 'CT'
