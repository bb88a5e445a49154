"""What Parsegrade says to other systems: LTI 1.3, webhooks and gradebook files.

This package is the protocol alone. It knows no database and no web framework.
"""
