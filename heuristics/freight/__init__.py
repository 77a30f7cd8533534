"""The freight family: depots, a mix of trucks, and speeds that depend on the time of day."""

from greenroute.heuristics.freight import routes, slots  # noqa: F401  (they register the primitives)
from greenroute.heuristics.freight.problem import new_problem
from greenroute.heuristics.settings import Settings

SETTINGS = Settings(
    hot=1.3,
    cold=0.11,
    exchange=0.1,
    rehome=0.5,
    most_removed=20,
    strings=0.8,
    neighbours=0.19,
    longest_string=10,
    split=0.5,
    cross=0.1,
    skip=0.01,
    thrift=0.6,
    trust=1.0,
    doubt=0.2,
)

__all__ = ["SETTINGS", "new_problem"]
