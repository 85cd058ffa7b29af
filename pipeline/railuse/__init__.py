"""Track utilisation from Network Rail's open data."""
