"""Puts this computer in another time zone for a while."""

import os
import time
from contextlib import contextmanager
from unittest.mock import patch

import pytest
import tzlocal


@contextmanager
def local_zone(name):
    if not hasattr(time, "tzset"):
        pytest.skip("Windows cannot change one program's time zone")
    try:
        with patch.dict(os.environ, TZ=name), patch.object(tzlocal, "get_localzone_name", lambda: name):
            time.tzset()
            yield
    finally:
        time.tzset()
