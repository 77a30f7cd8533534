"""Our way of compiling must leave other numba code in the process alone."""

import os
import subprocess
import sys

# The search's copies of the kernels lose the arguments that they do not use, so no other caller may get them.
SHARING_KERNELS = """
import numba

import greenroute as gr
from greenroute.heuristics.operators.slots import new_problem
from greenroute.heuristics.plan import close_gaps, load, new_plan, take
from greenroute.instances.networks.rides import RidesNetwork


@numba.njit(_nrt=False, error_model="numpy")
def take_first(problem, plan):
    take(problem, plan, 0)
    close_gaps(problem, plan)


gr.solve(gr.sample("tiny"), method="search", iterations=20)
network = RidesNetwork(gr.sample("tiny"))
problem, fleet, names = new_problem(network), network.fleet_of[0], [site.id for site in network.sites]
plan = new_plan(problem)
load(problem, plan, {0: [fleet.origin, *map(names.index, "abABcC"), fleet.destination]})
take_first(problem, plan)
print(*(names[node] for node in plan.stops[0, 1 : plan.routes[0]["size"] - 1]))
"""


def test_plain_numba_code_can_call_kernels_that_the_search_has_just_compiled(tmp_path):
    cold_cache = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", SHARING_KERNELS], env=cold_cache, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (0, "b B c C\n")
