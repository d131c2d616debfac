"""Runs the benchmarks: ``python3 run.py bench [PART ...]``. Nothing else should be running."""

import importlib
import os
import platform
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

PARTS = ("solvers", "calls", "recovery", "workspace", "motion", "sheet", "window")

print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
for part in sys.argv[1:] or PARTS:
    if part not in PARTS:
        sys.exit(f"Choose from: {', '.join(PARTS)}")
    print(f"\n== {part}", flush=True)
    importlib.import_module(f"tests.benchmarks.{part}").main()
