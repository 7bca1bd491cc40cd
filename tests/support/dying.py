"""Imports or downloads in one forked process after another, each killed one database step later than the last.

Run with a database URL and a CSV file or a serial port. It prints what each death left, as JSON.
"""

import json
import os
import signal
import sys
import tempfile
from itertools import count
from pathlib import Path

from sqlalchemy import Engine, event, orm

from gaithost.clinic.accounts.audit import COMMAND_LINE
from gaithost.clinic.database.connection import Database
from gaithost.clinic.database.recording_bytes import recording_to_bytes
from gaithost.clinic.database.tables import Session, StoredRecording, StoredResult
from gaithost.clinic.equipment.boards import Boards
from gaithost.clinic.equipment.downloads import DownloadForm, download_sessions
from gaithost.clinic.records.imports import File, Reading, import_files
from gaithost.clinic.records.results import computed
from gaithost.clinic.records.sessions import SessionDetails
from gaithost.devices.connect import connect
from gaithost.simulation import ankle


def work(database, source, step):
    def after_statement(_connection, _cursor, statement, *_):
        if statement.startswith(("INSERT", "UPDATE", "DELETE")):
            step()

    event.listen(Engine, "after_cursor_execute", after_statement)
    event.listen(orm.Session, "after_commit", lambda _: step())
    if source.endswith(".csv"):
        import_files(database, COMMAND_LINE, [File(source, Path(source).read_bytes)], SessionDetails(), Reading())
    else:
        shares = []

        def report(share, _):
            if 0 < share < 1 and not shares:
                shares.append(share)
                step()

        download_sessions(
            Boards(database, Path(tempfile.gettempdir())), COMMAND_LINE, 1, DownloadForm(erase=True), report
        )


def is_killed(database, source, at_step):
    database.close()
    if not (child := os.fork()):
        steps = count(1)
        work(database, source, lambda: next(steps) == at_step and os.kill(os.getpid(), signal.SIGKILL))
        os._exit(0)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert code in (0, -signal.SIGKILL)
    return code != 0


def main(url, source):
    database = Database(url)
    # What is loaded on first use is loaded here, and not in each fork.
    orm.configure_mappers()
    recording_to_bytes(walk := ankle.generate(10, rate_hz=25))
    computed(walk, {})
    for at_step in count(1):
        killed = is_killed(database, source, at_step)
        with database.reading() as transaction:
            left = {"rows": [transaction.query(table).count() for table in (Session, StoredRecording, StoredResult)]}
        if not source.endswith(".csv"):
            with connect(source) as client:
                left["on_board"] = ["saved" if session.is_saved else "unsaved" for session in client.sessions()]
        print(json.dumps(left), flush=True)
        if not killed:
            return


if __name__ == "__main__":
    main(*sys.argv[1:])
