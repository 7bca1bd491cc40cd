"""Ways to alter a recording of any instrument."""

from dataclasses import replace


def with_channels(recording, **channels):
    """With these channels set; None takes one away."""
    merged = {**recording.channels, **channels}
    return replace(recording, channels={name: values for name, values in merged.items() if values is not None})


def changed(recording, word, change):
    """With `change` applied to each channel whose name holds the word."""
    return with_channels(
        recording, **{name: change(values) for name, values in recording.channels.items() if word in name}
    )


def without(recording, *words):
    """Without the channels whose names hold any of the words."""
    return only(recording, *(name for name in recording.channels if not any(word in name for word in words)))


def only(recording, *names):
    return replace(recording, channels={name: recording.channels[name] for name in names})


def rows_of(recording, rows):
    channels = {name: values[rows] for name, values in recording.channels.items()}
    return replace(recording, time_s=recording.time_s[rows], channels=channels)
