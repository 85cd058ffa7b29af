"""Recognise inbox files by content and parse them to Parquet."""
