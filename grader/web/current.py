"""The service behind the request that is being handled."""

from flask import current_app

from grader.service.context import Service


def service() -> Service:
    found: Service = current_app.extensions["parsegrade"]
    return found
