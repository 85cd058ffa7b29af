-- One row for each headcode of each train.
SELECT
    train_id,
    train,
    uncalled,
    unplanned,
    unnest(headcodes) AS headcode
FROM known_trains
