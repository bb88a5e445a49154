"""Finds the outside programs that some tests need."""

import shutil

import pytest


def require(*names, install, path=None):
    """The first of the programs that is there. Otherwise skips, saying what to install."""
    for name in names:
        if found := shutil.which(name) or (path and shutil.which(name, path=path)):
            return found
    pytest.skip(f"{names[0]} is not installed: install {install} to run this test")
