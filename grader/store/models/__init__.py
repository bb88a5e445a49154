"""The tables. Only the migrations create them."""

import pkgutil
from importlib import import_module

# References between tables resolve by name, so all must be known before any is used.
for _module in pkgutil.iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
