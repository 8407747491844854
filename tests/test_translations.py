import re
import shutil
import subprocess
import sys

import polib
import pytest

from tests.helpers import program
from tests.processes import ROOT

FIELDS = re.compile(r"%\(\w+\)\w|\{[^}]*\}")


def catalog(language, root=ROOT):
    return polib.pofile(str(root / "locale" / language / "LC_MESSAGES" / "django.po"))


@pytest.mark.parametrize("language", ["ru", "uk"])
def test_every_text_is_translated_with_its_fields(language):
    for entry in catalog(language):
        assert entry.translated(), entry.msgid
        for text in entry.msgstr_plural.values() or [entry.msgstr]:
            assert sorted(FIELDS.findall(text)) == sorted(FIELDS.findall(entry.msgid)), entry.msgid
            assert not re.search("[ыэъё]" if language == "uk" else "[іїєґ]", text), entry.msgid


def test_the_catalogs_have_every_text_in_the_code(tmp_path):
    program("xgettext")
    for name in ("apps", "templates"):
        shutil.copytree(ROOT / name, tmp_path / name)
    (tmp_path / "locale").mkdir()
    subprocess.run(
        [sys.executable, "-m", "django", "makemessages", "-l", "ru"],
        cwd=tmp_path,
        check=True,
        env={"PATH": str(program("xgettext")).rpartition("/")[0]},
    )
    for language in ("ru", "uk"):
        assert {entry.msgid for entry in catalog("ru", tmp_path)} == {entry.msgid for entry in catalog(language)}


def test_texts_inside_f_strings_are_in_the_catalogs_too():
    """xgettext does not look there."""
    known = {entry.msgid for entry in catalog("ru")}
    for path in (ROOT / "apps").rglob("*.py"):
        assert set(re.findall(r"\{(?:gettext|_)\('([^']+)'\)", path.read_text())) <= known, path
