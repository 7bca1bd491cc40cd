"""The layouts that need their maker's own rules. Headings that explain themselves are in `headings.py`."""

from gaithost.readers.header import Header
from gaithost.readers.makers import apdm, loadsol, nexus, opensim
from gaithost.readers.table import Table


def makers_header(table: Table) -> Header | None:
    headers = (maker.header_of(table) for maker in (nexus, opensim, apdm, loadsol))
    return next(filter(None, headers), None)
