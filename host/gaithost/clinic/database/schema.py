"""What a database of any age can be asked: its revision, its rows and its next ids."""

from collections.abc import Iterable, Mapping
from functools import cache

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, LargeBinary, Table, select, text


@cache
def revisions() -> list[str]:
    """Newest first."""
    return [script.revision for script in ScriptDirectory.from_config(_config(None)).walk_revisions()]


def revision_of(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


def upgrade(connection: Connection, revision: str = "head") -> None:
    command.upgrade(_config(connection), revision)


def copy_rows(source: Connection, table: Table, into: Connection, target: Table) -> int:
    """A few at a time, so that the size of the records does not matter. Returns how many there were."""
    has_large_rows = any(isinstance(column.type, LargeBinary) for column in target.columns)
    batch = select(table).order_by(table.c.id).limit(2 if has_large_rows else 500)
    count = last_id = 0
    while rows := [dict(row) for row in source.execute(batch.where(table.c.id > last_id)).mappings()]:
        into.execute(target.insert(), rows)
        count, last_id = count + len(rows), rows[-1]["id"]
    return count


def last_ids(connection: Connection, tables: Iterable[str]) -> dict[str, int]:
    """The highest id that each table has ever given out, also to rows that are gone."""
    if connection.dialect.name == "sqlite":
        given = {row.name: row.seq for row in connection.execute(text("SELECT name, seq FROM sqlite_sequence"))}
        return {name: given.get(name, 0) for name in tables}
    last = "SELECT last_value - (NOT is_called)::int FROM {}"
    return {name: connection.scalar(text(last.format(_sequence(connection, name)))) for name in tables}


def continue_ids(connection: Connection, after: Mapping[str, int]) -> None:
    for name, last_id in after.items():
        if connection.dialect.name == "sqlite":
            values = {"name": name, "last_id": last_id}
            connection.execute(text("DELETE FROM sqlite_sequence WHERE name = :name"), values)
            connection.execute(text("INSERT INTO sqlite_sequence VALUES (:name, :last_id)"), values)
        else:
            # Unlike setval, this is undone with the transaction.
            connection.execute(text(f"ALTER SEQUENCE {_sequence(connection, name)} RESTART WITH {last_id + 1}"))


def _sequence(connection: Connection, table: str) -> str:
    return str(connection.scalar(text("SELECT pg_get_serial_sequence(:name, 'id')"), {"name": table}))


def _config(connection: Connection | None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "gaithost.clinic.database:migrations")
    return config
