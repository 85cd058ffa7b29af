-- Each loss in the lake's terms, with the initial delay and the incident that it leads back to.
WITH roots AS (
    SELECT
        loss AS root,
        strftime($day::DATE, '%Y%m%d-D') || row_number() OVER (ORDER BY start_s, loss) AS delay_id
    FROM loss_chains
    WHERE loss = root
)

SELECT
    c.*,
    own.train_id,
    own.train_uid,
    other.train_id AS caused_by_id,
    other.train_uid AS caused_by_uid,
    to_timestamp(c.start_s) AS start_time,
    to_timestamp(c.end_s) AS end_time,
    b.area_id,
    b.berth,
    roots.delay_id,
    m.incident_id
FROM loss_chains AS c
INNER JOIN roots ON c.root = roots.root
INNER JOIN trains_about AS own ON c.train = own.train
LEFT JOIN trains_about AS other ON c.by_train = other.train
LEFT JOIN berth_keys AS b ON c.berth_key = b.berth_key
LEFT JOIN incident_members AS m ON c.root = m.loss
