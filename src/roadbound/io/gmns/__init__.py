"""Folders in the General Modeling Network Specification (GMNS), read as a ``RawNetwork``."""
