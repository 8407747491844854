"""The build step that puts templates, static files and compiled translations inside the wheel's package."""

import shutil
from pathlib import Path

import polib
from setuptools.command.build_py import build_py


class BuildWithAssets(build_py):
    def run(self) -> None:
        if self.editable_mode:
            return
        # An earlier build's files would go into the wheel too.
        shutil.rmtree(self.build_lib, ignore_errors=True)
        super().run()
        assets = Path(self.build_lib, "heatportal", "assets")
        for folder in ("templates", "static"):
            shutil.copytree(folder, assets / folder)
        for source in Path("locale").rglob("*.po"):
            (assets / source).parent.mkdir(parents=True)
            polib.pofile(str(source)).save_as_mofile(str(assets / source.with_suffix(".mo")))
