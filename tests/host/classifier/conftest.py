import pytest

from gaithost import classifier
from gaithost.simulation import legs

GAITS = ("normal", "parkinsonian", "hemiplegic_left")


@pytest.fixture(scope="session")
def walks():
    """Four simulated people, each with three gaits."""
    return [
        classifier.labelled(legs.generate(20, seed, gait=gait, person=person, rate_hz=50), f"subject {person}", gait)
        for person in range(1, 5)
        for seed, gait in enumerate(GAITS)
    ]


@pytest.fixture(scope="session")
def model(walks):
    return classifier.train(walks, trees=30)
