import sys

import pytest

_PORT_MODULES = {"machine", "bluetooth", "cryptolib"}


def forget_modules_that_hold_a_fake():
    for name, module in list(sys.modules.items()):
        if name.startswith("firmware.") and _PORT_MODULES & set(vars(module)):
            del sys.modules[name]


@pytest.fixture(autouse=True)
def fresh_port_modules():
    """A firmware module keeps the fake `machine`, `bluetooth` or `cryptolib` that it was first imported with."""
    forget_modules_that_hold_a_fake()
    yield
    forget_modules_that_hold_a_fake()
