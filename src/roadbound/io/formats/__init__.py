"""One module for each format of network file. Each turns a file into a ``RawNetwork``."""
