-- TRUST messages from any source, each with the reason if it cannot be used. Times are still as sent.
-- A body that has lost its header shows its type by the fields that it has.
WITH typed AS (
    SELECT
        *,
        CASE
            WHEN msg_type != '' THEN if(length(msg_type) < 4, lpad(msg_type, 4, '0'), msg_type)
            WHEN actual_timestamp IS NOT NULL THEN '0003'
            WHEN origin_dep_timestamp IS NOT NULL THEN '0001'
            WHEN canx_timestamp IS NOT NULL THEN '0002'
            WHEN reinstatement_timestamp IS NOT NULL THEN '0005'
            WHEN coo_timestamp IS NOT NULL THEN '0006'
            WHEN revised_train_id != '' THEN '0007'
            WHEN event_timestamp IS NOT NULL THEN '0008'
        END AS kind,
        coalesce(canx_timestamp, reinstatement_timestamp, coo_timestamp, event_timestamp) AS entered_ms,
        coalesce(actual_timestamp, origin_dep_timestamp, entered_ms) AS body_ms,
        coalesce(planned_timestamp, dep_timestamp) AS planned_ms,
        coalesce(
            nullif(loc_stanox, ''), nullif(tp_origin_stanox, ''), nullif(sched_origin_stanox, '')
        ) AS place,
        coalesce(
            nullif(original_loc_stanox, ''),
            nullif(orig_loc_stanox, ''),
            if(tp_origin_stanox != '', nullif(nullif(sched_origin_stanox, ''), tp_origin_stanox), NULL)
        ) AS original_place
    FROM trust_as_read
),

-- A cancellation or a change can be entered days before or after the run. It is then timed by the departure
-- that it refers to, and so filed with its train: no day need read the messages of distant days.
dated AS (
    SELECT
        * REPLACE (if(planned_ms BETWEEN $first_ms AND $last_ms, planned_ms, NULL) AS planned_ms),
        kind != '0003' AND least(planned_ms, entered_ms) >= $first_ms
        AND greatest(planned_ms, entered_ms) <= $last_ms
        AND entered_ms::DOUBLE - planned_ms NOT BETWEEN -$entered_before_ms AND $entered_after_ms
            AS far_from_run
    FROM typed
)

SELECT
    if(far_from_run, planned_ms, body_ms) AS body_ms,
    CASE
        WHEN msg_queue_timestamp BETWEEN $first_ms AND $last_ms THEN msg_queue_timestamp
        WHEN far_from_run THEN entered_ms
    END AS sent_ms,
    planned_ms,
    -- A body time that should be within minutes of the header's, and so shows which clock the bodies keep.
    CASE
        WHEN kind != '0003' THEN coalesce(creation_timestamp, entered_ms)
        WHEN coalesce(event_source, '') != 'MANUAL' THEN actual_timestamp
    END AS prompt_ms,
    as_sent,
    kind AS msg_type,
    train_id AS trust_id,
    coalesce(nullif(revised_train_id, ''), nullif(current_train_id, '')) AS current_trust_id,
    nullif(trim(train_uid), '') AS train_uid,
    try_cast(schedule_start_date AS DATE) AS schedule_start_date,
    try_cast(schedule_end_date AS DATE) AS schedule_end_date,
    nullif(schedule_type, '') AS schedule_type,
    nullif(schedule_source, '') AS schedule_source,
    nullif(schedule_wtt_id, '') AS wtt_id,
    if(length(place) < 5, lpad(place, 5, '0'), place) AS stanox,
    if(length(original_place) < 5, lpad(original_place, 5, '0'), original_place) AS original_stanox,
    nullif(event_type, '') AS event_type,
    nullif(event_source, '') = 'AUTOMATIC' AS automatic,
    try_cast(nullif(correction_ind, '') AS BOOLEAN) AS correction,
    try_cast(nullif(offroute_ind, '') AS BOOLEAN) AS off_route,
    try_cast(nullif(train_terminated, '') AS BOOLEAN) AS terminated,
    nullif(trim(platform), '') AS platform,
    nullif(canx_type, '') AS cancellation_type,
    coalesce(nullif(canx_reason_code, ''), nullif(reason_code, '')) AS reason_code,
    nullif(toc_id, '') AS toc_id,
    CASE
        WHEN coalesce(kind, '') NOT IN ('0001', '0002', '0003', '0004', '0005', '0006', '0007', '0008')
            THEN 'TRUST message of unknown type'
        WHEN coalesce(train_id, '') = '' THEN 'TRUST message with no train id'
        WHEN
            coalesce(body_ms, if(kind NOT IN ('0001', '0003'), msg_queue_timestamp, NULL), 0)
            NOT BETWEEN $first_ms AND $last_ms
            THEN 'TRUST message with no usable time'
    END AS fault
FROM dated
