-- Each train's length, from its timing load. That names a class and not how many units run together, so a
-- unit is given its class's usual formation. A locomotive's load is in trailing tonnes.
WITH formations (power_type, timing_loads, length_m) AS (
    VALUES
    ('DMU', ['A'], 31),  -- classes 141 to 144
    ('DMU', ['S', 'D1', 'D2', 'D3', '150', '153', '155', '156'], 46),
    ('DMU', ['E', 'N', 'T', 'X', '158', '165', '170', '172', '175', '185', '195', '196', '197'], 70),
    ('DMU', ['V', '180', '220', '221', '222'], 117),
    ('EMU', ['314', '318', '320', '323', '334', '399', '507', '508'], 70),
    ('EMU', ['321', '322', '331', '333', '378', '380', '385', '710'], 95),
    ('EMU', ['313', '397', '717', '777'], 120),
    ('EMU', ['315', '317', '319', '350', '357', '360', '365', '375', '377', '379', '387'], 162),
    ('EMU', ['450', '455', '465'], 162),
    ('EMU', ['345', '376', '458', '701', '707'], 205),
    ('EMU', ['395', '442', '444', '700', '720', '745'], 240),
    ('EMU', ['390', '800', '801', '802'], 260),
    ('DMU', ['800', '802'], 260),
    ('EMU', ['373', '374'], 390)
)

SELECT
    n.train,
    coalesce(
        CASE
            WHEN t.category = 'ZZ' THEN 21  -- a light engine
            WHEN t.power_type = 'HST' THEN 220
            WHEN t.power_type NOT IN ('D', 'E', 'ED') THEN f.length_m
            -- A coach is 23 m and 35 t. Wagons vary far more.
            WHEN try_cast(t.timing_load AS INTEGER) > 0
                THEN least(
                    21 + t.timing_load::INTEGER * if(t.headcode[1] IN ('1', '2', '5'), 0.65, 0.3),
                    $longest_train_m
                )
        END,
        $train_length_m
    )::DOUBLE AS length_m
FROM numbered_trains AS n
LEFT JOIN scheduled_trains AS t ON n.train_id = t.train_id
LEFT JOIN formations AS f
    ON
        if(t.power_type = 'DEM', 'DMU', t.power_type) = f.power_type
        AND list_contains(f.timing_loads, t.timing_load)
ORDER BY n.train
