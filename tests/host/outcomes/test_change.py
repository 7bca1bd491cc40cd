from gaithost.outcomes.change import change_of, speed_change_size


def test_only_speed_is_judged_and_by_the_published_sizes():
    sizes = [speed_change_size("speed_m_s", change) for change in (0.049, 0.05, -0.07, 0.1, -0.3, None)]
    assert sizes == ["small", "meaningful", "meaningful", "substantial", "substantial", None]
    assert speed_change_size("cadence_spm", 30) is None


def test_a_change_is_never_rounded_up_to_a_size_that_it_misses():
    changes = [change_of("speed_m_s", "m/s", change) for change in (0.0497, 0.052, -0.096, 0.001)]
    assert [(change.change_text, change.verdict) for change in changes] == [
        ("+0.049", "less than meaningful"),
        ("+0.05", "meaningful gain"),
        ("-0.096", "meaningful loss"),
        ("0.00", "less than meaningful"),
    ]
