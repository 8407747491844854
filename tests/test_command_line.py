import json
import stat
from urllib.request import urlopen

import pytest

from tests.helpers import assert_wholly_signed, rows_of
from tests.season import ACT_COLUMNS, ACTS, TABLES

pytestmark = pytest.mark.process
GRAPH = {"supply_design_c": 95, "return_design_c": 70, "design_air_c": -20, "air_c": -20}


def test_a_season_from_files_to_signed_acts_with_two_clerks_at_once(portal):
    assert "heatportal init" in portal.run("export", "acts", status=1).stderr
    portal.run("init")
    for kind, text in TABLES.items():
        portal.run("import", kind, portal.file(f"{kind}.csv", text))
    rivals = [portal.start("close-month", "2024-12") for _ in range(2)]
    assert [rival.wait(120) for rival in rivals] == [0, 0]
    portal.run("close-month", "2025-01")
    portal.run("close-month", "2025-02")
    assert "0 acts issued" in portal.run("close-month", "2025-02").stdout

    acts = rows_of(portal.run("export", "acts").stdout)
    assert [[act[name] for name in ACT_COLUMNS] for act in acts] == ACTS
    assert [act["number"] for act in acts] == list("123456789")
    assert len(list(portal.home.rglob("*.pdf"))) == 9
    for act in acts:
        assert_wholly_signed(act["pdf"])
    assert "identity is unproven" in portal.run("verify", acts[-1]["pdf"]).stdout
    assert rows_of(portal.run("export", "acts", "--set", "month=2025-01", "--set", "contract=B").stdout) == [acts[4]]

    bad = portal.file("bad.csv", "meter,date,energy\n0042,2025-03-21,1400\n0043,2025-03-21,many\n")
    assert (
        "bad.csv: row 3, column energy: «many» is not a number"
        in portal.run("import", "readings", bad, status=1).stderr
    )
    assert "2025-03-21" not in portal.run("export", "readings").stdout
    assert "No such file" in portal.run("import", "readings", "absent.csv", status=1).stderr
    assert "YYYY-MM" in portal.run("close-month", "2025-13", status=1).stderr
    assert "already holds data" in portal.run("init", "--demo", status=1).stderr


def test_a_real_installation_has_a_secret_key_and_no_accounts(portal):
    assert "no accounts yet" in portal.run("init", "--country", "UA").stdout
    secret = portal.home / "keys" / "secret-key"
    first = secret.read_text()
    assert (len(first) >= 50, stat.S_IMODE(secret.stat().st_mode)) == (True, 0o600)
    assert "country is UA" in portal.run("init", "--country", "RU", status=1).stderr
    assert "too short" in portal.run("create-admin", "boss", stdin="short\n", status=1).stderr
    portal.run("create-admin", "boss", stdin="a long enough phrase\n")
    address = portal.serve()
    assert json.load(urlopen(f"{address}/healthz")) == {"status": "ok"}
    assert "Увійти" in urlopen(address).read().decode()
    assert secret.read_text() == first
    portal.server.terminate()
    assert portal.server.wait(30) == 0


def test_calc_needs_no_database(portal):
    assert "normative-losses" in portal.run("calc").stdout
    result = json.loads(portal.run("calc", "temperature-graph", portal.file("in.json", json.dumps(GRAPH))).stdout)
    assert (result["supply_c"], result["return_c"]) == pytest.approx((95, 70))
    for text, cause in [(json.dumps(GRAPH | {"air_c": "cold"}), "air_c: "), ("{", "line 1"), ("[" * 100_000, "nested")]:
        assert cause in portal.run("calc", "temperature-graph", portal.file("in.json", text), status=1).stderr
    assert not portal.home.exists()
