"""Errors whose text is meant for the user: one plain sentence with the cause and, where there is one, the remedy."""


class GaithostError(Exception):
    """Base of every error that gaithost raises on purpose."""


class InputError(GaithostError):
    """A file or recording cannot be read or analysed."""


class UsageError(GaithostError):
    """An option or argument is wrong."""


class DeviceError(GaithostError):
    """A board cannot be reached, or refused a request."""
