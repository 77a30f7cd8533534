"""These names are promised to every later release. Add to them with care, and remove none."""

import greenroute as gr

PROMISED = """
Depot InputError Instance ModelResult ModelSize Progress Request Result Route Solution Step Stop Unserved
VehicleType Verdict Violation build_model check generate read read_result read_solution sample solve
solve_model write Break Cmem ConstantFuel LinearFuel Naei Station Visit OperatorRecord WorkingPlan adaptive
register_method Certificate certify MethodScore Validation validate
plot_along plot_history plot_routes plot_timeline plot_weights
Comparison GridProgress Tuning bench compare load_run tune
from_frames template write_report
"""


def test_the_public_names():
    assert sorted(gr.__all__) == sorted(PROMISED.split())
    assert all(getattr(gr, name).__doc__ for name in gr.__all__)
