"""Real processes meet real faults. The work must finish or fail visibly, with nothing lost or doubled."""

import os
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import psycopg
import pytest

from apps.calculation.months import add_months
from tests.helpers import program
from tests.processes import wait_for
from tests.visitors import visitors

pytestmark = pytest.mark.process
on_servers = pytest.mark.skipif(not os.environ.get("TEST_DATABASE_URL"), reason="needs scripts/with-servers.sh")

CONTRACTS = 12
MONTH = f"{add_months(date.today(), -1):%Y-%m}"
START = f"""
from apps.core.jobs.queue import queue_job
queue_job("close-month", "", {{"month": "{MONTH}"}}, User.objects.get(username="admin"))
"""
ACTS = f"""SELECT count(*), count(DISTINCT contract_id), max(number) - min(number) + 1
FROM billing_act WHERE month = '{MONTH}-01'"""
SIGNED = "SELECT count(*) FROM documents_signedfile"
WAITING_FOR_A_LOCK = "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"


@pytest.fixture
def town(portal):
    portal.env["HEATPORTAL_JOB_STALLED_S"] = "6"
    portal.build_city(CONTRACTS, houses=4)
    return portal


def wait_for_jobs(portal, state="done"):
    wait_for(lambda: not portal.sql("SELECT 1 FROM core_job WHERE state IN ('queued', 'running')"))
    assert portal.sql("SELECT DISTINCT state FROM core_job") == [(state,)], portal.sql("SELECT error FROM core_job")


def assert_closed_once(portal):
    assert portal.sql(ACTS) == [(CONTRACTS,) * 3]
    assert portal.sql(SIGNED) == [(CONTRACTS,)]
    portal.run("doctor")


def held_before_the_ledger(portal):
    """While this is open, a close stops with its acts written and not committed."""
    connection = psycopg.connect(portal.env["DATABASE_URL"])
    connection.execute("LOCK billing_entry IN SHARE MODE")
    return connection


def test_a_worker_killed_while_it_signs_a_month(town):
    town.python(START)
    worker = town.start("worker")
    wait_for(lambda: town.sql(SIGNED) > [(1,)], every_s=0.01)
    town.kill(worker)
    assert town.sql(SIGNED) < [(CONTRACTS,)]
    town.start("worker")
    wait_for_jobs(town)
    assert_closed_once(town)


@on_servers
@pytest.mark.postgres_in_ci
def test_a_close_is_killed_then_loses_its_database_connection(town):
    address = town.serve(worker=False)
    admin = visitors(town, address)["admin"]
    with held_before_the_ledger(town):
        job = admin.open(f"/months/{MONTH}/close/", admin.form(f"/months/{MONTH}/"))[1]
        worker = town.start("worker")
        wait_for(lambda: town.sql(WAITING_FOR_A_LOCK))
        town.kill(worker)
    with held_before_the_ledger(town):
        town.start("worker")
        ((pid,),) = wait_for(lambda: town.sql(WAITING_FOR_A_LOCK))
        town.sql(f"SELECT pg_terminate_backend({pid})")
        wait_for_jobs(town, "failed")
    assert town.sql(ACTS)[0][0] == 0
    assert "The job failed" in admin.open("/")[1]
    assert "connection to the database" in admin.open(job)[1]
    admin.open(f"{job}retry/", admin.form(job))
    wait_for_jobs(town)
    assert_closed_once(town)


@on_servers
@pytest.mark.postgres_in_ci
def test_a_worker_killed_in_a_tariff_run(town):
    start = f"""
from apps.tariffs.calculating import start_calculation
case = Case.objects.create(name="%s", year={date.today().year + 1}, electricity_price=5)
FuelPrice.objects.create(case=case, fuel=Fuel.objects.get(), price=8000)
start_calculation(case, User.objects.get(username="admin"))
"""
    town.python(start % "Disturbed")
    with psycopg.connect(town.env["DATABASE_URL"]) as holder:
        holder.execute("LOCK tariffs_sourcerun IN SHARE MODE")
        worker = town.start("worker")
        wait_for(lambda: town.sql(WAITING_FOR_A_LOCK))
        town.kill(worker)
    town.start("worker")
    wait_for_jobs(town)
    assert town.sql("SELECT max(attempts) FROM core_job") > [(1,)]
    town.python(start % "Undisturbed")
    wait_for_jobs(town)
    runs = town.sql("SELECT source_id, result FROM tariffs_sourcerun ORDER BY case_id, source_id")
    assert [source for source, result in runs if result] == [1, 2, 3, 4] * 2
    assert runs[:4] == runs[4:]
    assert town.sql("SELECT DISTINCT state FROM tariffs_case") == [("calculated",)]


@on_servers
@pytest.mark.postgres_in_ci
def test_redis_restarts_empty_with_a_task_queued(town):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    town.env["REDIS_URL"] = f"redis://127.0.0.1:{port}/0"

    def start_redis():
        command = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
        server = town.enter_context(subprocess.Popen(command, cwd=town.folder, stdout=subprocess.PIPE))
        town.callback(server.kill)
        assert any(b"Ready to accept" in line for line in server.stdout)
        return server

    redis = start_redis()
    # The worker's one slot is taken, so the second task waits in Redis.
    with held_before_the_ledger(town):
        town.start("worker", "--concurrency=1")
        town.python(START)
        wait_for(lambda: town.sql(WAITING_FOR_A_LOCK))
        town.python(START * 3)
        redis.kill()
        assert "Redis does not answer" in town.run("doctor", status=1).stderr
        start_redis()
    wait_for_jobs(town)
    assert town.sql("SELECT count(*) FROM core_job") == [(4,)]
    assert_closed_once(town)


def test_a_document_cannot_be_written(town):
    (obstacle := town.home / "files" / "documents").parent.mkdir(exist_ok=True)
    obstacle.write_text("A file where the folder should be.")
    assert str(obstacle) in town.run("close-month", MONTH, status=1).stderr
    assert (town.sql(ACTS), town.sql(SIGNED)) == ([(CONTRACTS,) * 3], [(0,)])
    obstacle.unlink()
    assert "0 acts issued" in town.run("close-month", MONTH).stdout
    assert_closed_once(town)
    assert len(list(town.home.rglob("*.pdf"))) == CONTRACTS


@pytest.mark.both_databases
def test_people_who_act_at_the_same_moment(town):
    town.python("User.objects.create(username='clerk', role='clerk')")
    everybody = visitors(town, town.serve())
    clerks = [everybody["admin"], everybody["clerk"]]

    def at_once(path, forms, senders=clerks):
        with ThreadPoolExecutor(len(forms)) as pool:
            return list(pool.map(lambda sender, form: sender.open(path, form), senders, forms))

    edit = "/tariffs/1/edit/"
    answers = at_once(edit, [clerk.form(edit, name=name) for clerk, name in zip(clerks, "AB", strict=True)])
    assert sorted(status for status, _page in answers) == [200, 302]
    assert "Someone else changed this record" in min(answers)[1]
    assert town.sql("SELECT name FROM contracts_tariff") == [("AB"[answers.index(max(answers))],)]

    form = clerks[1].form("/contacts/add/", subscriber=1, name="Sent twice", duty="head")
    assert len(set(at_once("/contacts/add/", [form] * 4, [clerks[1]] * 4))) == 1
    assert town.sql("SELECT count(*) FROM contracts_contact WHERE name = 'Sent twice'") == [(1,)]

    at_once(f"/months/{MONTH}/close/", [clerk.form(f"/months/{MONTH}/") for clerk in clerks])
    wait_for_jobs(town)
    assert_closed_once(town)


@pytest.mark.both_databases
def test_deadline_day(portal):
    """A hundred subscribers submit at once, each twice, while a month is closed and signed."""
    portal.build_city(600, houses=2)
    everybody, today = visitors(portal, portal.serve()), date.today()
    counters = dict(portal.sql("SELECT meter_id, max(energy) FROM meters_reading GROUP BY meter_id"))
    meters = {int(name[4:]): visitor for name, visitor in everybody.items() if name != "admin"}
    form = {
        key: visitor.form(f"/my/meters/{key}/", date=today, energy=counters[key]) for key, visitor in meters.items()
    }
    portal.python(START)
    wait_for(lambda: portal.sql("SELECT 1 FROM core_job WHERE state = 'running'"), every_s=0.01)
    with ThreadPoolExecutor(100) as pool:
        statuses = list(pool.map(lambda key: meters[key].open(f"/my/meters/{key}/", form[key])[0], [*meters] * 2))
    assert statuses == [302] * 200
    stored = portal.sql(f"SELECT meter_id, energy FROM meters_reading WHERE date = '{today}'")
    assert sorted(stored) == [(key, counters[key]) for key in sorted(meters)]
    assert portal.sql("SELECT 1 FROM core_job WHERE state = 'running'")
    wait_for(lambda: portal.sql(ACTS) == [(600,) * 3])
    assert not portal.sql("SELECT error FROM core_job WHERE state = 'failed'")
    assert "Traceback" not in portal.server.log.read_text()
