from gaithost.reports.confusion import drawable


def test_a_label_that_no_font_can_draw_is_numbered_in_the_figure():
    assert drawable(["норма", "\U000e0fff", "very_slow"])[0] == ["норма", "label 2", "very slow"]
