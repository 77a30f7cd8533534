import sys

from greenroute.experiments.search_path import with_working_folder_last

sys.path[:] = with_working_folder_last()  # `python -m` puts it first

from greenroute.cli import command  # noqa: E402

command()
