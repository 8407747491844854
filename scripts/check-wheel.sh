#!/usr/bin/env bash
# Installs a wheel built from this checkout, or the given pip address, in a new environment, and runs its demo.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
folder=$(mktemp -d)
trap 'kill ${server:-} 2>/dev/null && wait; rm -rf "$folder"' EXIT
cd "$folder"
unset DATABASE_URL REDIS_URL PYTHONPATH HEATPORTAL_HOME

"$root/.venv/bin/python" -m venv venv
pip="venv/bin/pip --quiet --disable-pip-version-check"
if [ $# -gt 0 ]; then
  $pip install "$1"
else
  # The dependencies are borrowed, to save minutes. The checkout is not: Python reads no .pth file of a borrowed folder.
  packages() { "$1/bin/python" -c "import sysconfig; print(sysconfig.get_path('purelib'))"; }
  $pip wheel --no-deps "$root"
  $pip install --no-deps heatportal-*.whl
  packages "$root/.venv" >"$(packages venv)/borrowed.pth"
fi

HOME=$folder venv/bin/heatportal serve --demo --port 0 >log 2>&1 &
server=$!
until address=$(grep -o 'http://127.0.0.1:[0-9]*' log); do
  kill -0 $server 2>/dev/null || { cat log; exit 1; }
  sleep 1
done

venv/bin/python - "$address" <<'END'
import sys
from urllib.request import Request, urlopen

for path, language, expected in (
    ("/accounts/login/", "ru", "Забыли пароль"),
    ("/accounts/login/", "uk", "Забули пароль"),
    ("/static/portal.css", "en", ".panel"),
    ("/static/bootstrap/css/bootstrap.min.css", "en", "Bootstrap"),
):
    assert expected in urlopen(Request(sys.argv[1] + path, headers={"Accept-Language": language})).read().decode(), path
END
# The demo's acts and loss report took the templates, the fonts and the norm tables.
HOME=$folder venv/bin/heatportal doctor >/dev/null
venv/bin/heatportal verify "$(find .local/share/heatportal/files -name 'act-*.pdf' | sed -n 1p)" >/dev/null
echo "The installed package serves its demo."
