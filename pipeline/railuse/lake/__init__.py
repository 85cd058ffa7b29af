"""The Parquet lake: table declarations, paths, views and atomic writes."""
