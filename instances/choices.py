"""The names that a user can choose among. This imports nothing heavy, so that `--help` is quick."""

from pathlib import Path

OBJECTIVES = ("distance", "vehicles", "fuel", "co2", "cost", "time")
FORMULATIONS = ("tight", "paper")
RECIPES = ("multi-depot", "heterogeneous", "md-mt-hdarp", "mf-hdarp", "hf-vrps", "td-fsmgvrp")
SAMPLES = {path.stem: path for path in sorted(Path(__file__).with_name("samples").glob("*.json"))}
