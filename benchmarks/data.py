"""Where the public files are."""

import os
from pathlib import Path

DATA = Path(os.environ.get("GREENROUTE_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
