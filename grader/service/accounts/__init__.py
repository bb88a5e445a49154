"""How people get in: the first administrator, passwords, personal links and course codes.

A password opens every course of its account, so only an administrator can reset one. Whatever an
instructor hands out is confined to their course, even if the account joins other courses later.

A use case that proves who someone is returns their `Actor`. The caller starts the session.
"""

from grader.service.accounts.setup import setup_secret

__all__ = ["setup_secret"]
