import csv

from gaithost.instruments import INSTRUMENTS
from tests.support.command import gaithost


def test_the_demo_tells_the_story_then_records_and_analyses_every_instrument(tmp_path):
    printed = gaithost("demo", "--out", tmp_path).stdout
    told = ("10-metre walk:", "likely gain", "steps a day", "Pain: 3 of 10", "cue trial on", "Now one walk")
    places = [" ".join(printed.split()).index(words) for words in told]
    assert places == sorted(places) and (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    assert "most like hemiplegic_left" in printed
    with (tmp_path / "summary.csv").open(encoding="utf-8-sig") as file:
        rows = {row["instrument"]: row for row in csv.DictReader(file)}
    for name, instrument in INSTRUMENTS.items():
        assert f"({instrument.title}, simulated)" in printed
        assert rows[name]["simulated"].lower() == "true"
        assert all(float(rows[name][metric]) for metric in instrument.headline)
        assert list((tmp_path / f"{name}-results").glob("*.png"))
