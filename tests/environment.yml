# The Python that the tests and linters use. .ci/run makes it with micromamba, and names its interpreter in SKERRY_PYTHON.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.13
  - pip
  - hatchling
  - pytest
  - numpy
  - pandas=3
  - scipy
  - scikit-learn
  - anndata
  - polars
  # Pinned, since a new release of a linter brings new complaints.
  - ruff=0.16
  - mypy=1.20
  - pandas-stubs=3.0.0
