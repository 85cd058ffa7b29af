-- Each asset's description taken apart. `SIG:L854R(CO) HILL HOUSE` is prefix L, number 854, suffix R and
-- form CO (colour light). A repeater or banner stands in rear of its signal, so it has a name of its own;
-- a subsidiary or co-acting head stands with its signal and shares the name. Where a town has
-- several boxes, the box's number is part of the prefix: `EY1-47`.
WITH split AS (
    SELECT
        *,
        upper(coalesce(asset_type, '')) AS equipment,
        regexp_replace(upper(trim(coalesce(description, name, ''))), '^(SIG ?:+ *)+', '') AS label,
        regexp_extract(
            label,
            '^(?:NO\.? ?|([A-Z]{1,4}(?:[1-9]-)?)[ .-]?)?0*([0-9]{1,5})'
            || '( (?:RR?|BR[A-Z]?|SUB|CA|FXD)\b|[A-Z]*)',
            ['prefix', 'number', 'suffix']
        ) AS part,
        regexp_extract(label, '\((CO|PL|SM|SL|BS|BF|WL|LC|TN)\)', 1) AS form
    FROM signal_assets
),

roles AS (
    SELECT
        *,
        try_cast(part.number AS INTEGER) AS number,
        trim(part.suffix) AS suffix,
        CASE
            WHEN part.number = '' OR form IN ('WL', 'LC', 'TN') OR suffix IN ('SPAD', 'FLASH') THEN 'other'
            WHEN form IN ('BS', 'BF') OR suffix LIKE 'BR%' OR equipment LIKE '%BANNER%' THEN 'banner'
            WHEN regexp_full_match(suffix, 'X?R+|FXD') THEN 'repeater'
            WHEN suffix IN ('CA', 'COACT') THEN 'co-acting'
            WHEN suffix = 'SUB' THEN 'subsidiary'
            WHEN form = 'PL' OR regexp_matches(equipment, 'POSITION LIGHT|DISC') THEN 'shunt'
            ELSE 'main'
        END AS role
    FROM split
)

SELECT
    asset_row,
    part.prefix || number || CASE
        WHEN role IN ('co-acting', 'subsidiary') THEN ''
        WHEN role = 'banner' AND suffix = '' THEN 'BR'
        ELSE suffix
    END AS signal_id,
    if(number IS NULL, NULL, part.prefix) AS prefix,
    number,
    role,
    description,
    elr,
    track_id,
    mileage_yards,
    easting_m,
    northing_m
FROM roles
