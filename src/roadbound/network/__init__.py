"""The network and its traffic as arrays: all that the solver and the simulator are both given."""
