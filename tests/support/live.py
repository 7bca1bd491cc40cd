"""Helpers for tests of the live views."""

import numpy as np

from gaithost.devices.live import Samples
from gaithost.live.form import LiveForm
from gaithost.live.views import VIEWS
from gaithost.live.views.view import Given
from gaithost.options import Options
from gaithost.recording import Recording
from tests.support.clinic import wait_for


def form(kind, patient_id=None, **source):
    return LiveForm.model_validate({"source": {"kind": kind, **source}, "patient_id": patient_id})


def batches(recording, size):
    for first in range(0, len(recording.time_s), size):
        part = slice(first, first + size)
        yield Samples(recording.time_s[part], {name: values[part] for name, values in recording.channels.items()})


def viewed(recording, size=25, model=None, **options):
    """A view that has been fed the recording as a stream, knowing nothing of it beforehand."""
    about = Recording(recording.instrument, np.empty(0), {}, leg=recording.leg, settings=recording.settings)
    view = VIEWS[recording.instrument](Given(about, Options(**options), model=model))
    for samples in batches(recording, size):
        view.feed(samples)
        if int(samples.time_s[0] - 1e-3) != int(samples.time_s[-1]):
            view.review()
    return view


def reached(session, time_s):
    """Waits until the session has shown this much."""
    wait_for(lambda: (session.display.time_s or 0) >= time_s)
    return session.display.time_s


def link_is(session, state, track=0):
    def link():
        links = session.display.frame.get("status", {}).get("links")
        return links and links[track]["state"] == state and links[track]

    return wait_for(link)


def start_within(walk, stored, channel):
    """How far into a simulated walk its live recording began."""
    part, whole = stored.channels[channel], walk.channels[channel]
    whole, known = np.nan_to_num(whole), np.isfinite(part)
    # The squared difference at each lag, but for the part's own squares, which are the same at all.
    misfit = np.correlate(whole**2, known.astype(float)) - 2 * np.correlate(whole, np.nan_to_num(part))
    return float(walk.time_s[misfit.argmin()])
