from . import comparison_tables as comparison_tables
from . import everyday_tables as everyday_tables
from . import provoked_tables as provoked_tables
from . import tables as tables
from . import terminal as terminal
