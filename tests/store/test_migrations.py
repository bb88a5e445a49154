"""The migrations, on both databases."""

import subprocess
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from grader import InputError
from grader.store.database import Database
from grader.store.migrate import migrate, revision_of, revisions
from grader.store.models.base import Base
from tests.support.servers import SCRIPTS, environment
from tests.support.service import on_both_databases


@on_both_databases
def test_the_migrations_make_what_the_models_describe(service):
    with service.database.writer.connect() as connection:
        context = MigrationContext.configure(connection, opts={"compare_type": True})
        assert compare_metadata(context, Base.metadata) == []


@pytest.mark.parametrize("backend", ["sqlite", "postgresql"])
def test_processes_that_start_together_take_turns(request, tmp_path, backend):
    url = f"sqlite:///{tmp_path}/new.sqlite3"
    if backend == "postgresql":
        url = request.getfixturevalue("postgres").new_database()
    command, env = [SCRIPTS / "parsegrade", "migrate"], environment(database_url=url)
    racing = [subprocess.Popen(command, env=env, stdout=subprocess.DEVNULL) for _ in range(3)]
    assert [process.wait() for process in racing] == [0, 0, 0]
    with closing(Database(url)) as database, database.reader.connect() as connection:
        assert revision_of(connection) == revisions()[0]


def test_a_newer_releases_database_is_refused(service):
    with service.database.writer.begin() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(InputError, match="newer Parsegrade"):
        migrate(service.database)
