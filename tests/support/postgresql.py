"""A private PostgreSQL cluster in a temporary folder, reached through its own socket only."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from functools import cached_property
from itertools import count
from pathlib import Path

import pytest

from gaithost.clinic.database.connection import Database


class Cluster:
    def __init__(self, folder):
        self._folder = folder
        self._numbers = count(1)

    def new_database(self, is_migrated=False):
        """The URL of an empty database. Copying a migrated one is quicker than migrating."""
        return self._create(f"clinic{next(self._numbers)}", self._migrated if is_migrated else "template1")

    @cached_property
    def _migrated(self):
        Database(self._create("migrated", "template1")).close()
        return "migrated"

    def _create(self, name, template):
        import psycopg

        with psycopg.connect(host=str(self._folder), user="gaithost", dbname="postgres", autocommit=True) as server:
            server.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return f"postgresql://gaithost@/{name}?host={self._folder}"


@contextmanager
def postgresql_cluster():
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")) or [shutil.which("initdb")]
    if not found[-1]:
        pytest.skip("PostgreSQL is not installed")
    programs = Path(found[-1]).resolve().parent
    folder = Path(tempfile.mkdtemp(prefix="gaithost-pg-"))
    owner = {}
    if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
        shutil.chown(folder, "postgres")
        owner = {"user": "postgres", "group": "postgres", "extra_groups": []}

    def run(program, *arguments):
        command = [programs / program, "-D", folder / "data", *arguments]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120, **owner)
        assert done.returncode == 0, done.stderr

    try:
        run("initdb", "--no-sync", "--auth=trust", "--username=gaithost", "--encoding=UTF8", "--locale=C")
        options = f"-k {folder} -c listen_addresses= -c fsync=off"
        run("pg_ctl", "--wait", "--log", folder / "log", "--options", options, "start")
        try:
            yield Cluster(folder)
        finally:
            run("pg_ctl", "--mode=immediate", "stop")
    finally:
        shutil.rmtree(folder)
