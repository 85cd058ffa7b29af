-- How often each service took each way on earlier days. Weeks of runs are read only here.
SELECT
    hash(train_uid, context_key) AS service_key,
    way,
    any_value(pair_key) AS pair_key,
    any_value(codes_key) AS codes_key,
    any_value(context_key) AS context_key,
    any_value(entry_berth) AS entry_berth,
    any_value(exit_berth) AS exit_berth,
    count(*) AS runs
FROM leg_runs
GROUP BY service_key, way
