"""No flag, field name or validator's wording reaches a page."""

import ast
import re
from pathlib import Path

import pytest
from pydantic import ValidationError

import gaithost
from gaithost.clinic.fields import field_problems
from gaithost.clinic.records.patients import PatientForm
from gaithost.clinic.records.sessions import SessionChange
from gaithost.clinic.wording import SETTING_TITLES, for_pages
from gaithost.instruments import INSTRUMENTS

ENGINEERS_WORDS = re.compile(r"(?<![\w-])--[a-z]|`|\b[a-z]+_[a-z]+")
ONLY_ON_THE_COMMAND_LINE = (
    "cli/", "batch/", "desktop/", "simulation/", "devices/flashing/", "devices/check/", "reports/board_status.py",
    "web/server.py", "clinic/upkeep/restore.py", "clinic/accounts/users.py",
)  # fmt: skip


def sentences_in(file):
    """Texts that end in a full stop, but for docstrings and the API's descriptions."""
    nodes = list(ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
    skipped = {node.value for node in nodes if isinstance(node, ast.Expr) or getattr(node, "arg", "") == "description"}
    skipped |= {part for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values}
    for node in (node for node in nodes if node not in skipped and isinstance(node, ast.JoinedStr | ast.Constant)):
        parts = node.values if isinstance(node, ast.JoinedStr) else [node]
        text = "".join(str(part.value) if isinstance(part, ast.Constant) else "7 " for part in parts)
        if text.endswith(".") and " " in text:
            yield text


def test_every_sentence_in_the_source_can_be_worded_for_a_page():
    root = Path(gaithost.__file__).parent
    files = [f for f in root.rglob("*.py") if not f.relative_to(root).as_posix().startswith(ONLY_ON_THE_COMMAND_LINE)]
    technical = [text for file in files for text in sentences_in(file) if ENGINEERS_WORDS.search(text)]
    assert len(technical) > 20
    assert [told for told in map(for_pages, technical) if ENGINEERS_WORDS.search(told)] == []


@pytest.mark.parametrize(
    ("sentence", "told"),
    [
        ("It is uncalibrated. Or give the scale, as in --columns gyro_y_dps=HEADING*0.061.", "It is uncalibrated."),
        ("Or use the USB cable (on the command line, with --port).", "Or use the USB cable."),
        ("vibration_pct must be from 0 to 100.", "The vibration level must be from 0 to 100."),
        ("It is clipped: left_gyro_y_dps at 250.", "It is clipped: left gyroscope axis y at 250."),
        ("time_s.csv has no column 'gyro_y_dps' or my_own.", "time_s.csv has no column 'gyro_y_dps' or my_own."),
    ],
)  # fmt: skip
def test_the_cause_and_the_users_own_names_stay(sentence, told):
    assert for_pages(sentence) == told


def test_every_setting_has_a_title():
    names = {each.name for instrument in INSTRUMENTS.values() for each in instrument.module("analysis").SETTINGS}
    assert names == set(SETTING_TITLES)


def problems_of(form, **values):
    with pytest.raises(ValidationError) as refusal:
        form(**values)
    return field_problems(refusal.value.errors())


def test_a_form_objects_in_plain_words():
    assert problems_of(PatientForm, name="", height_cm=1.65, weight_kg=900) == {
        "name": "This is needed.",
        "height_cm": "Give the height in centimetres, such as 165.",
        "weight_kg": "Give 400 or less.",
    }
    for form in (PatientForm, SessionChange):
        for wrong in (-1, 0.5, 1e30, float("nan"), "x" * 30_000, [[]], None):
            told = " ".join(problems_of(form, **dict.fromkeys(form.model_fields, wrong), other=1).values())
            assert not re.search(r"Input|should|valid|String|Value error|_", re.sub(r"Choose '.*?[.]", "", told))
