"""SUMO's route files: vehicle types, routes, vehicles, trips and flows."""
