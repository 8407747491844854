"""Real `heatportal` processes on a data folder of their own.

With TEST_DATABASE_URL and TEST_REDIS_URL they get a new PostgreSQL database and a queue in Redis.
"""

import os
import re
import subprocess
import sys
import time
import uuid
from contextlib import ExitStack
from pathlib import Path

import psycopg

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, str(ROOT / "manage.py")]


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return result


class Portal(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder, self.home = folder, folder / "home"
        name = f"heatportal_{uuid.uuid4().hex}"
        self.env = {key: value for key, value in os.environ.items() if key != "DJANGO_SETTINGS_MODULE"}
        self.env |= {
            "HEATPORTAL_HOME": str(self.home),
            "HEATPORTAL_QUEUE": name,
            "REDIS_URL": os.environ.get("TEST_REDIS_URL", ""),
        }
        if server := os.environ.get("TEST_DATABASE_URL"):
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
        process = subprocess.Popen([*COMMAND, *arguments], env=self.env, stdout=output, stderr=output)
        process.log = log
        self.callback(process.wait, 30)
        self.callback(process.terminate)
        return process

    def serve(self, *arguments):
        """The server's address. On Redis the worker is a process apart, as in a city's installation."""
        apart = bool(self.env["REDIS_URL"])
        self.server = self.start("serve", "--port", "0", *arguments, *["--no-worker"] * apart)
        address = wait_for(lambda: re.search(r"http://[\d.:]+", self.server.log.read_text()))[0]
        if apart:
            self.start("worker")
        return address

    def file(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return self.folder / name
