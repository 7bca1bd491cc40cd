"""What the therapist sees of each instrument, worked out here so that the browser only draws."""

from gaithost.live.views.ankle import AnkleView
from gaithost.live.views.hips import HipsView
from gaithost.live.views.legs import LegsView
from gaithost.live.views.plates import PlatesView
from gaithost.live.views.view import LiveView
from gaithost.live.views.walker import WalkerView

VIEWS: dict[str, type[LiveView]] = {
    "ankle": AnkleView,
    "hips": HipsView,
    "walker": WalkerView,
    "legs": LegsView,
    "plates": PlatesView,
}
