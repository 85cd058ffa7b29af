-- The sections and stations that lose most time in small amounts.
SELECT
    place,
    replace(movement, '_', ' ') AS movement,
    runs,
    round(mean_delay_s)::INTEGER AS mean_loss_s,
    round(lost_minutes)::INTEGER AS lost_min,
    cure_s,
    geometry
FROM named_losses
ORDER BY lost_minutes DESC, place ASC
LIMIT $most_rows
