"""Compiles the translations, so that an installation needs no gettext tools."""

import os
from pathlib import Path

PACKAGE_DIR = Path(__file__).resolve().parent
# Templates, static files and translations: inside the package in a wheel, beside it in a checkout.
ASSETS_DIR = PACKAGE_DIR / "assets" if (PACKAGE_DIR / "assets").is_dir() else PACKAGE_DIR.parent
LOCALE_DIR = ASSETS_DIR / "locale"


def compile_catalogs() -> None:
    for source in LOCALE_DIR.glob("*/LC_MESSAGES/*.po"):
        compiled = source.with_suffix(".mo")
        if compiled.exists() and compiled.stat().st_mtime >= source.stat().st_mtime:
            continue
        if os.access(source.parent, os.W_OK):
            import polib

            # Another process may be reading the old catalog.
            draft = source.with_suffix(f".{os.getpid()}.mo")
            polib.pofile(str(source)).save_as_mofile(str(draft))
            draft.chmod(0o644)
            draft.replace(compiled)
