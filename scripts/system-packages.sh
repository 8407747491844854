#!/bin/sh
# Installs what pip cannot, where it may; else prints the line to run.
# Usage: system-packages.sh runtime | tests | servers | venv PYTHON
set -eu

has_library() {
    .venv/bin/python -c "import ctypes.util, sys; sys.exit(not ctypes.util.find_library('$1'))"
}
has_command() {
    for name in "$@"; do command -v "$name" >/dev/null 2>&1 && return 0; done
    return 1
}

debian="" fedora="" brew=""
need() { debian="$debian $1" fedora="$fedora $2" brew="$brew $3"; }

case "$1" in
venv)
    "$2" -c "import ensurepip" 2>/dev/null || need python3-venv python3 python
    ;;
runtime)
    has_library pangoft2-1.0 || need "libpango-1.0-0 libpangoft2-1.0-0" pango pango
    # Without it a PDF takes several times as long.
    has_library harfbuzz-subset || need libharfbuzz-subset0 harfbuzz harfbuzz
    ;;
tests)
    has_command pdfsig || need poppler-utils poppler-utils poppler
    openssl engine gost >/dev/null 2>&1 || need "openssl libengine-gost-openssl" openssl-gost-engine ""
    has_command xgettext || need gettext gettext gettext
    [ -n "${CHROMIUM:-}" ] || has_command chromium chromium-browser google-chrome || need chromium chromium chromium
    ;;
servers)
    ls /usr/lib/postgresql/*/bin/initdb >/dev/null 2>&1 || has_command initdb || need postgresql postgresql-server postgresql
    has_command redis-server || need redis-server redis redis
    ;;
esac
[ -n "$debian" ] || exit 0

if has_command apt-get; then
    line="apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends$debian"
elif has_command dnf; then
    line="dnf install -y$fedora"
else
    echo "Some system packages are missing. With Homebrew, run: brew install$brew" >&2
    exit 0
fi

if [ "$(id -u)" = 0 ]; then
    sh -c "$line" >/dev/null && exit 0
elif sudo -n true 2>/dev/null; then
    sudo sh -c "$line" >/dev/null && exit 0
fi
# The portal starts without them, and says what is missing when it needs it.
echo "Some system packages are missing. Run: sudo sh -c '$line'" >&2
