import numpy as np

from gaithost.clinic.records import results
from gaithost.clinic.records.intake import store_recording
from gaithost.clinic.records.recent import Recent
from gaithost.clinic.records.sessions import SessionChange, SessionOptions, change_session
from tests.support.clinic import walk


def test_it_is_bounded_in_bytes_and_counts_shared_memory_once():
    recent, samples = Recent(most_bytes=2_500_000), np.zeros(125_000)
    recent.put("slice", {"of": samples[:1]})
    recent.put("whole", [samples])
    assert 1_000_000 < recent.size_bytes() < 1_010_000
    recent.put("too large", np.zeros(400_000))
    recent.put("second", np.zeros(125_000))
    recent.get("slice")
    recent.put("third", np.zeros(125_000))
    kept = [key for key in ("slice", "whole", "too large", "second", "third") if recent.get(key) is not None]
    assert kept == ["slice", "third"]


def test_span_edits_keep_one_recording_and_only_the_latest_analysis(database, actor, monkeypatch):
    monkeypatch.setattr(results, "_recent", recent := Recent(most_bytes=10**9))
    session_id, sizes, recordings = store_recording(database, actor, walk()).session.id, [], []
    for start_s in (1, 2, 6):
        change_session(database, actor, session_id, SessionChange(options=SessionOptions(span=(start_s, 19))))
        _, recording, result = results.analysed(database, session_id)
        assert result.events.time_s[0] >= start_s
        sizes.append(recent.size_bytes())
        recordings.append(recording)
    assert sizes[-1] < 1.1 * sizes[0] and recordings[0] is recordings[-1]
