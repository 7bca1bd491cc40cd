"""A model for the demo and the tests. No clinical model ships with gaithost."""

from gaithost.classifier.examples import LabelledWalk, labelled
from gaithost.classifier.labels import SUGGESTED_LABELS
from gaithost.classifier.model import Model
from gaithost.classifier.training import train
from gaithost.simulation import legs


def simulated_walks(people: int = 4, duration_s: float = 24.0) -> list[LabelledWalk]:
    """The nine suggested gaits, each walked by simulated persons 1 to `people`."""
    return [
        labelled(legs.generate(duration_s, seed, gait=gait, person=person), f"Simulated person {person}", gait)
        for person in range(1, people + 1)
        for seed, gait in enumerate(SUGGESTED_LABELS)
    ]


def demo_model() -> Model:
    return train(simulated_walks(), trees=60)
