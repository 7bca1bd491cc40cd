"""The patient's latest figures beside healthy volunteers', as z-scores for one picture (Spelitz 2020, 10.3.2)."""

from collections.abc import Sequence
from datetime import datetime

from gaithost.clinic.fields import View
from gaithost.clinic.progress.history import History, Walk
from gaithost.names import label_of, unit_of
from gaithost.outcomes.change import Measure, Reading
from gaithost.outcomes.healthy import BANDED_FIGURES, Band, band_for
from gaithost.outcomes.walking_tests import PROTOCOLS
from gaithost.reports.meanings import meaning_of


class Comparison(View):
    name: str
    label: str
    unit: str
    meaning: str
    at: datetime
    value_text: str
    band: Band
    band_text: str
    z_score: float
    """How many of the volunteers' standard deviations the patient lies above their mean."""


def compared_with_healthy(history: History, walks: Sequence[Walk]) -> list[Comparison]:
    """The latest test of each kind, and the latest session in the clinic, where a comparable band exists."""
    found = {}
    for test, reading in history.tests:
        protocol = PROTOCOLS[test.kind]
        if band := band_for(test.kind, history.person_at(reading.at), reading.conditions):
            found[test.kind] = _comparison(Measure(test.kind, protocol.unit), protocol.title, reading, band)
    for walk in [walk for walk in walks if (walk.conditions.setting, walk.conditions.pace) == ("clinic", "own")][-1:]:
        for name in (name for name in BANDED_FIGURES if walk.value(name) is not None):
            if band := walk.band(name, history.person_at(walk.session.dated_at)):
                found[name] = _comparison(Measure(name, unit_of(name)), label_of(name), walk.reading(name), band)
    return list(found.values())


def _comparison(measure: Measure, label: str, reading: Reading, band: Band) -> Comparison:
    return Comparison(
        name=measure.name,
        label=label,
        unit=measure.unit,
        meaning=meaning_of(measure.name),
        at=reading.at,
        value_text=measure.text(reading.value),
        band=band,
        band_text=f"{measure.text(band.mean)} ± {measure.text(band.sd)}",
        z_score=round(band.z_score(reading.value), 2),
    )
