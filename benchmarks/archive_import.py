"""A million hourly rows through `heatportal import archive`, start-up included, on SQLite."""

import csv
import os
import random
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median

METERS = 125
HOURS = 8000
REPEATS = 3
VALUES = "energy_gcal,supply_c,return_c,supply_t,return_t,working_h"
BASELINE = "csv.reader into sqlite3's executemany, unchecked, into the same table in one transaction"


def heatportal(home: Path, *arguments: object) -> float:
    """Returns its peak memory, MB."""
    command = [sys.executable, "-m", "heatportal", *map(str, arguments)]
    process = subprocess.Popen(command, env={**os.environ, "HEATPORTAL_HOME": str(home)}, stdout=subprocess.DEVNULL)
    _pid, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"heatportal {arguments[0]} failed.")
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def prepare(folder: Path) -> Path:
    numbers = range(1, METERS + 1)
    registers = {
        "sources": "source,design_air_c,heating_from,heating_to\nS,-30,2024-10-01,2025-04-30\n",
        "tariffs": "tariff,starts_on,price\nT,2024-01-01,1000\n",
        "contracts": "contract,subscriber,starts_on,tariff\nC,A,2024-01-01,T\n",
        "points": "point,contract,source,heating_gcal_h,hot_water_gcal_h,indoor_c\n"
        + "".join(f"P{n},C,S,0.3,0,20\n" for n in numbers),
        "meters": "meter,point,unit,digits,admitted_on,verified_until\n"
        + "".join(f"{n},P{n},Gcal,6,2024-01-01,2030-01-01\n" for n in numbers),
    }
    heatportal(folder / "ready", "init")
    for kind, text in registers.items():
        (folder / "register.csv").write_text(text)
        heatportal(folder / "ready", "import", kind, folder / "register.csv")
    chance = random.Random(1)
    hours = [(datetime(2024, 1, 1) + timedelta(hours=hour)).isoformat() for hour in range(HOURS)]
    with (folder / "archive.csv").open("w") as file:
        file.write(f"meter,starts_at,{VALUES}\n")
        for meter in numbers:
            for hour in hours:
                supply, back, mass = chance.uniform(70, 100), chance.uniform(40, 55), chance.uniform(2, 4)
                gcal = mass * (supply - back) / 1000
                file.write(f"{meter},{hour},{gcal:.4f},{supply:.2f},{back:.2f},{mass:.3f},{mass * 0.99:.3f},1\n")
    return folder / "archive.csv"


def bare_import(home: Path, archive: Path) -> None:
    # Meters are numbered as their rows are, so the baseline looks nothing up.
    statement = (
        f"INSERT INTO meters_archiverow (meter_id, span_h, day, hour, {VALUES}) "
        "VALUES (?1, 1, substr(?2, 1, 10), substr(?2, 12, 2), ?3, ?4, ?5, ?6, ?7, ?8)"
    )
    with closing(sqlite3.connect(home / "heatportal.sqlite3")) as database, database, archive.open(newline="") as file:
        rows = csv.reader(file)
        next(rows)
        database.executemany(statement, rows)


def stored(home: Path) -> tuple[int, float]:
    with closing(sqlite3.connect(home / "heatportal.sqlite3")) as database:
        count, gcal = database.execute("SELECT count(*), sum(energy_gcal) FROM meters_archiverow").fetchone()
    return count, round(gcal, 3)


def run(folder: Path) -> dict[str, float | str]:
    archive = prepare(folder)
    ours, bare, peaks = [], [], []
    for _ in range(REPEATS):
        for name in ("ours", "bare"):
            shutil.rmtree(folder / name, ignore_errors=True)
            shutil.copytree(folder / "ready", folder / name)
        started = time.perf_counter()
        peaks.append(heatportal(folder / "ours", "import", "archive", archive))
        between = time.perf_counter()
        bare_import(folder / "bare", archive)
        ours.append(between - started)
        bare.append(time.perf_counter() - between)
    if stored(folder / "ours") != stored(folder / "bare") or stored(folder / "ours")[0] != METERS * HOURS:
        sys.exit("The two imports stored different rows.")
    return {"ours_s": median(ours), "baseline_s": median(bare), "baseline": BASELINE, "peak_mb": max(peaks)}
