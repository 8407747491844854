"""The entry point of the `heatportal` command."""

import gc
import os
import sys

from heatportal.catalogs import compile_catalogs


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "heatportal.settings")
    # The data folder holds keys and subscribers' data.
    os.umask(0o077)
    # At the default of 700, collecting garbage takes a third of a large import's time.
    gc.set_threshold(20_000)
    compile_catalogs()
    from django.core.management import execute_from_command_line

    arguments = ["heatportal", *sys.argv[1:]]
    # Commands are written with hyphens, and their modules cannot be.
    position = 2 if arguments[1:2] == ["help"] else 1
    if len(arguments) > position and not arguments[position].startswith("-"):
        arguments[position] = arguments[position].replace("-", "_")
    execute_from_command_line(arguments)
