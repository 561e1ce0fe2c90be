"""Loaded once by the process from which the fixture `warm_jobs` forks its jobs."""

import importlib

from rtbci.lab import jobs

for module in ("scipy.signal", "sklearn.linear_model", "rtbci.lab.works", "rtbci.training.today"):
    importlib.import_module(module)
# Beside the other tests, a job that gives way to everything would get a tenth of a core.
jobs.lower_priority = lambda: None
