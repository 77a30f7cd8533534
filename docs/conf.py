"""The documentation site. Its source is the whole checkout, so that the same links work in both."""

project = "greenroute"
copyright = "The greenroute developers"

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "docs/index"
include_patterns = ["*.md", "docs/**", "notebooks/*.ipynb"]
exclude_patterns = [".*", "build", "src", "tests"]

default_role = "code"
autodoc_typehints = "none"
myst_enable_extensions = ["amsmath", "dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # the notebooks are saved with their outputs, and the tests run them

html_theme = "furo"
html_title = project
