"""The use cases, and every permission check.

A function that takes `(service, actor, ...)` is a use case: it checks the actor's rights, runs its
own transactions and returns plain values. One that takes `db` is a step of someone else's.
"""
