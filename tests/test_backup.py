import json
import stat
import tarfile
import zipfile
from pathlib import Path

import pytest

from tests.helpers import assert_wholly_signed, rows_of
from tests.processes import Portal, wait_for
from tests.season import ACT_COLUMNS, ACTS

pytestmark = pytest.mark.process
# Data folders as releases left them: tests/season.py with December closed and one payment.
RELEASES = sorted((Path(__file__).parent / "releases").glob("*.tar.xz"))
DUMP = ("dumpdata", "--exclude=auth", "--exclude=contenttypes", "--exclude=core.reportpart")


@pytest.fixture
def sqlite(tmp_path):
    """A second installation. It is on SQLite also when `portal` is on PostgreSQL."""
    (tmp_path / "other").mkdir()
    with Portal(tmp_path / "other", on_servers=False) as other:
        yield other


def unpack(release, portal):
    with tarfile.open(release) as archive:
        archive.extractall(portal.home, filter="data")


def stored_files(portal):
    paths = [path for folder in ("files", "keys") for path in (portal.home / folder).rglob("*") if path.is_file()]
    return {path.relative_to(portal.home): path.read_bytes() for path in paths}


def rewritten(source, target, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name, content in change({name: old.read(name) for name in old.namelist()}).items():
            new.writestr(name, content)
    return target


@pytest.mark.postgres_in_ci
def test_the_demo_is_restored_with_the_same_records_and_files(portal, sqlite, tmp_path):
    sqlite.run("init", "--demo")
    sqlite.run("backup", archive := tmp_path / "backup.zip")
    assert stat.S_IMODE(archive.stat().st_mode) == 0o600
    portal.run("restore", archive)
    assert json.loads(portal.run(*DUMP).stdout) == json.loads(sqlite.run(*DUMP).stdout)
    assert stored_files(portal) == stored_files(sqlite)
    assert len(stored_files(portal)) > 10
    portal.run("doctor")
    portal.run("create-admin", "newcomer", stdin="a long enough phrase\n")
    assert "is not empty" in portal.run("restore", archive, status=1).stderr


@pytest.mark.outside_ci
def test_a_backup_made_during_a_close_is_whole(portal, sqlite, tmp_path):
    portal.build_city(300, houses=1)
    month = portal.python("from apps.billing.closing import *; print(f'{next_month_to_close():%Y-%m}')").strip()
    closing = portal.start("close-month", month)
    wait_for(lambda: portal.sql("SELECT 1 FROM documents_signedfile"))
    portal.run("backup", archive := tmp_path / "backup.zip")
    assert closing.poll() is None
    portal.kill(closing)
    sqlite.run("restore", archive)
    assert 0 < sqlite.sql("SELECT count(*) FROM documents_signedfile")[0][0] == len(list(sqlite.home.rglob("*.pdf")))
    sqlite.run("doctor")


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_released_data_folder_is_upgraded_and_bills_on(sqlite, release):
    unpack(release, sqlite)
    before = stored_files(sqlite)
    sqlite.run("init")
    sqlite.run("close-month", "2025-01")
    acts = rows_of(sqlite.run("export", "acts").stdout)
    assert [[act[name] for name in ACT_COLUMNS] for act in acts] == ACTS[:6]
    sqlite.run("import", "payments", sqlite.file("p.csv", "number,date,amount,purpose\n77,2025-02-10,5,contract b\n"))
    assert sorted(each["contract"] for each in rows_of(sqlite.run("export", "payments").stdout)) == ["A", "B"]
    assert before.items() < stored_files(sqlite).items()
    # The folder came without its key, so January is signed with another.
    for act in (acts[0], acts[-1]):
        assert_wholly_signed(act["pdf"])
        sqlite.run("verify", act["pdf"])
    sqlite.run("doctor")


@pytest.mark.outside_ci
def test_a_bad_archive_leaves_nothing_and_an_older_one_is_upgraded(portal, sqlite, tmp_path):
    unpack(RELEASES[0], sqlite)
    sqlite.run("init")
    assert "is not a backup" in sqlite.run("backup", sqlite.home / "heatportal.sqlite3", status=1).stderr
    sqlite.run("backup", good := tmp_path / "good.zip")
    name = "heatportal-backup.json"
    manifest = json.loads(zipfile.ZipFile(good).read(name))
    later = manifest | {"migrations": [*manifest["migrations"], ["core", "9999_later"]]}
    (cut := tmp_path / "cut.zip").write_bytes(good.read_bytes()[:-100])
    assert "not a whole heatportal backup" in portal.run("restore", cut, status=1).stderr
    for change, cause in {
        (name, json.dumps(later)): "a later release",
        ("files/../../outside", ""): "leads out of the folder",
        ("records/billing.entry.jsonl", ""): "billing.entry has 0 of its 4 rows",
    }.items():
        bad = rewritten(good, tmp_path / "bad.zip", lambda files, change=change: files | dict([change]))
        assert cause in portal.run("restore", bad, status=1).stderr
        assert not [path for path in portal.home.rglob("*") if path.is_file()]

    def as_before_two_factor(files):
        manifest["migrations"] = [key for key in manifest["migrations"] if key[1] < "0003" and key[0] != "otp_totp"]
        del manifest["tables"]["otp_totp.totpdevice"]
        for label, column in {"core.installation": "requires_two_factor", "contracts.contract": "number_key"}.items():
            at = (columns := manifest["tables"][label]["columns"]).index(column)
            del columns[at]
            rows = map(json.loads, files[f"records/{label}.jsonl"].splitlines())
            files[f"records/{label}.jsonl"] = "".join(json.dumps(row[:at] + row[at + 1 :]) + "\n" for row in rows)
        return files | {name: json.dumps(manifest)}

    portal.run("restore", rewritten(good, tmp_path / "older.zip", as_before_two_factor))
    assert [[act[name] for name in ACT_COLUMNS] for act in rows_of(portal.run("export", "acts").stdout)] == ACTS[:3]
