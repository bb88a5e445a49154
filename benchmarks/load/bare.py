"""The yardstick: a Flask route that inserts one row, and a Celery task that updates it."""

import os
import time

from celery import Celery
from flask import Flask, request
from sqlalchemy import create_engine, text

SCHEMA = "CREATE TABLE bare (id serial PRIMARY KEY, body text, done double precision)"

_database = os.environ.get("PARSEGRADE_DATABASE_URL", "postgresql://")
engine = create_engine(_database.replace("postgresql:", "postgresql+psycopg:"), pool_size=8)
celery = Celery(broker=os.environ.get("PARSEGRADE_BROKER_URL"))
celery.conf.update(task_ignore_result=True, task_acks_late=True, worker_prefetch_multiplier=1)
flask = Flask(__name__)


@celery.task(name="finish")
def finish(row: int) -> None:
    with engine.begin() as connection:
        change = text("UPDATE bare SET done = :now WHERE id = :row")
        connection.execute(change, {"now": time.time(), "row": row})


@flask.get("/healthz")
def alive() -> str:
    return "ok"


@flask.post("/<path:_>")
def accept(_: str) -> tuple[dict[str, str], int]:
    with engine.begin() as connection:
        add = text("INSERT INTO bare (body) VALUES (:body) RETURNING id")
        row = connection.scalar(add, {"body": request.get_data(as_text=True)})
    finish.delay(row)
    return {"id": str(row)}, 202
