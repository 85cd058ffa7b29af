"""How much each link is used, and how full each line is."""
