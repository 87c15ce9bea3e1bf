"""Reading SUMO's networks, signal programs and demand. Running SUMO belongs in ``external``."""
