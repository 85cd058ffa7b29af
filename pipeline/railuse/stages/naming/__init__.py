"""Names of places and track, as railway people say them."""
