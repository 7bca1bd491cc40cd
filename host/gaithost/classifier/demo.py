"""Programs import the demo's model from here too."""

from gaithost.demo.model import demo_model, simulated_walks

__all__ = ["demo_model", "simulated_walks"]
