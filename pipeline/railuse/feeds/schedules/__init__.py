"""Parsers for CIF and JSON timetable extracts and for VSTP messages."""
