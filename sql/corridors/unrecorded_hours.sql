-- The hours for part of which neither TD nor TRUST was being recorded, so that no train could be seen.
SELECT DISTINCT
    to_timestamp(
        3600 * unnest(generate_series(epoch_ms(start_time) // 3600000, (epoch_ms(end_time) - 1) // 3600000))
    ) AS hour_start
FROM unrecorded_spells
