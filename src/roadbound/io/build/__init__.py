"""The steps from a ``RawNetwork``, as a file has it, to a graph in roadbound's conventions."""
