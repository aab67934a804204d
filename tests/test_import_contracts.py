"""The import contracts hold, and use no option that import-linter has deprecated."""

import shutil
import subprocess
from pathlib import Path

import pytest


@pytest.mark.skipif(not shutil.which("lint-imports"), reason="the extra lint is not installed")
def test_the_contracts_are_kept_without_a_deprecated_option():
    done = subprocess.run(["lint-imports", "--no-cache"], cwd=Path(__file__).parent.parent, capture_output=True)
    assert done.returncode == 0, done.stdout
    assert b"deprecated" not in done.stdout
