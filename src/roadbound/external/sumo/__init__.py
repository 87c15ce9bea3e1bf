"""Running SUMO: on an export of any network, or on a scenario's own files."""
