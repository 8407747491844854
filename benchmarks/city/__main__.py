"""Fills an empty Russian installation with an invented city.

Usage: python -m benchmarks.city CONTRACTS [HOUSES [MONTHS]]
"""

import sys

from django.core.management import call_command

from benchmarks.harness import start_django

if __name__ == "__main__":
    start_django()
    from benchmarks.city.building import build
    from benchmarks.city.registers import City

    call_command("init")
    build(City(*map(int, sys.argv[1:] or ["10000"])))
