from . import comparison_tables as comparison_tables
from . import tables as tables
