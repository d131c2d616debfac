import os
import shutil
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The matrices are tiny.

from hypothesis import settings

from app.window.display import has_display, start_virtual_display
from tests import effort

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--thorough", action="store_true", help="every arm and sample, and both drawing paths"
    )
    parser.addoption("--both-paths", action="store_true", help="every window test on both paths")


def pytest_configure(config):
    effort.thorough = config.getoption("thorough")
    # Or every worker and child process compiles all that it imports, again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    sys.dont_write_bytecode = False
    if os.environ.get("QT_QPA_PLATFORM") == "offscreen":  # It has no OpenGL.
        del os.environ["QT_QPA_PLATFORM"]
    if not has_display() or ("PYTEST_XDIST_WORKER" in os.environ and shutil.which("Xvfb")):
        start_virtual_display()
