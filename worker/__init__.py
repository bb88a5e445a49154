"""The Celery application: `celery -A worker worker` and `celery -A worker beat`."""

from worker.tasks import app

__all__ = ["app"]
