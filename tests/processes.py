"""Real `heatportal` processes on a data folder of their own.

With TEST_DATABASE_URL and TEST_REDIS_URL they get a new PostgreSQL database and a queue in Redis.
"""

import os
import re
import signal
import sqlite3
import subprocess
import sys
import time
import uuid
from contextlib import ExitStack, closing
from pathlib import Path

import psycopg

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, str(ROOT / "manage.py")]


def wait_for(condition, seconds=120, every_s=0.1):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(every_s)
    return result


class Portal(ExitStack):
    def __init__(self, folder, on_servers=True):
        super().__init__()
        self.folder, self.home = folder, folder / "home"
        name = f"heatportal_{uuid.uuid4().hex}"
        self.env = {key: value for key, value in os.environ.items() if key != "DJANGO_SETTINGS_MODULE"}
        self.env |= {
            "HEATPORTAL_HOME": str(self.home),
            "HEATPORTAL_QUEUE": name,
            "REDIS_URL": os.environ.get("TEST_REDIS_URL", "") if on_servers else "",
            "DATABASE_URL": "",
        }
        if on_servers and (server := os.environ.get("TEST_DATABASE_URL")):
            connection = self.enter_context(psycopg.connect(server, autocommit=True))
            connection.execute(f"CREATE DATABASE {name}")
            self.callback(connection.execute, f"DROP DATABASE {name} WITH (FORCE)")
            self.env["DATABASE_URL"] = f"{server.rsplit('/', 1)[0]}/{name}"

    def run(self, *arguments, status=0, stdin=""):
        done = subprocess.run(
            [*COMMAND, *map(str, arguments)], env=self.env, input=stdin, capture_output=True, text=True, check=False
        )
        assert "Traceback" not in done.stderr, done.stderr
        assert done.returncode == status, done.stderr
        return done

    def start(self, *arguments):
        log = self.folder / f"{arguments[0]}-{uuid.uuid4().hex}.log"
        output = self.enter_context(log.open("w"))
        process = subprocess.Popen(
            [*COMMAND, *arguments], env=self.env, stdout=output, stderr=output, start_new_session=True
        )
        process.log = log
        if arguments[0] == "serve":  # its worker is in a session of its own
            self.callback(process.wait, 30)
            self.callback(process.terminate)
        else:
            self.callback(self.kill, process)
        return process

    def kill(self, process):
        """With its children, and with no time to tidy up."""
        if process.returncode is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def python(self, code):
        """Runs it with the models imported, and returns what it prints."""
        return self.run("shell", "--verbosity=0", "--command", code).stdout

    def sql(self, query):
        url = self.env["DATABASE_URL"]
        database = psycopg.connect(url) if url else sqlite3.connect(self.home / "heatportal.sqlite3", timeout=60)
        with closing(database):
            return database.execute(query).fetchall()

    def build_city(self, contracts, houses):
        """Its last month is ready to be closed. The one before is closed, without PDFs."""
        command = [sys.executable, "-m", "benchmarks.city", str(contracts), str(houses), "1"]
        subprocess.run(command, env=self.env, cwd=ROOT, check=True, umask=0o077)

    def serve(self, *arguments, worker=True):
        """The server's address. On Redis the worker is a process apart, as in a city's installation."""
        apart = bool(self.env["REDIS_URL"])
        self.server = self.start("serve", "--port", "0", *arguments, *["--no-worker"] * (apart or not worker))
        address = wait_for(lambda: re.search(r"http://[\d.:]+", self.server.log.read_text()))[0]
        if apart and worker:
            self.start("worker")
        return address

    def file(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return self.folder / name
