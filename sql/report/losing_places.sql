-- The sections and stations that lose most time in small amounts.
SELECT
    if(
        from_tiploc = to_tiploc,
        concat(coalesce(from_name, from_tiploc), ', towards ', towards_tiploc),
        concat(coalesce(from_name, from_tiploc), ' to ', coalesce(to_name, to_tiploc))
    ) AS place,
    replace(movement, '_', ' ') AS movement,
    runs,
    round(mean_delay_s)::INTEGER AS mean_loss_s,
    round(lost_minutes)::INTEGER AS lost_min,
    cure_s
FROM losing_places
ORDER BY lost_minutes DESC, place ASC
LIMIT $most
