"""Life tables: from files as people save them, from the SOA's collection, and built in."""

from symlife.tables.life_table import LifeTable
from symlife.tables.reading import read_table

__all__ = ["LifeTable", "read_table"]
