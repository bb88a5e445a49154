"""What a process needs in order to run use cases."""

import secrets
from functools import cached_property

from sqlalchemy import URL

from grader.service.jobs.announce import Announcer, BrokerAnnouncer, LocalAnnouncer
from grader.service.settings import Settings
from grader.store.database import Database
from grader.store.models.site import SiteSecret

DATABASE_FILE = "parsegrade.sqlite3"


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(_database_address(settings))
        self.read, self.write = self.database.read, self.database.write
        broker = settings.broker_url
        self.announcer: Announcer = (
            BrokerAnnouncer(broker.get_secret_value()) if broker else LocalAnnouncer()
        )

    @cached_property
    def signing_key(self) -> str:
        """The same in every process of an installation."""
        with self.write() as db:
            new = db.upsert(SiteSecret).values(name="signing", value=secrets.token_urlsafe(48))
            db.execute(new.on_conflict_do_nothing())
            return db.get_one(SiteSecret, "signing").value

    def close(self) -> None:
        self.announcer.close()
        self.database.close()


def _database_address(settings: Settings) -> str | URL:
    if settings.database_url:
        return settings.database_url.get_secret_value()
    # The folder holds students' work and the installation's keys.
    settings.data.mkdir(mode=0o700, parents=True, exist_ok=True)
    return URL.create("sqlite", database=str(settings.data.resolve() / DATABASE_FILE))
