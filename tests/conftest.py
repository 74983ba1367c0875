import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

ROOT = Path(__file__).parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Thousands of collected tests would otherwise be searched for garbage again and again."""
    gc.freeze()
    gc.set_threshold(20_000, 20, 20)


@pytest.fixture(scope="session")
def real_data():
    """Other people's data, which the project may not hold. Tests that use it are marked `real_data`."""
    folder = Path(os.environ.get("MAINTOPT_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        reason = "the outside data sets are missing: set MAINTOPT_DATA to their folder"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return folder
