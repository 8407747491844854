#!/usr/bin/env bash
# Runs a command with TEST_DATABASE_URL and TEST_REDIS_URL set to servers that exist only while it runs.
set -euo pipefail

if ! command -v redis-server >/dev/null || ! { command -v initdb || ls /usr/lib/postgresql/*/bin/initdb; } >/dev/null 2>&1; then
    echo "PostgreSQL or Redis is not installed." >&2
    [ -z "${CI:-}" ] || exit 1
    echo "Going on with SQLite." >&2
    exec "$@"
fi

folder=$(mktemp -d)
bin=$(dirname "$(command -v initdb || ls /usr/lib/postgresql/*/bin/initdb | tail -n 1)")
as_owner=()
if [ "$(id -u)" = 0 ]; then  # PostgreSQL refuses to run as root
    chown postgres "$folder"
    as_owner=(runuser -u postgres --)
fi
postgres() { (cd "$folder" && "${as_owner[@]}" "$bin/$1" -D "$folder/data" "${@:2}" >/dev/null); }
free_port() { .venv/bin/python -c "import socket; s = socket.socket(); s.bind(('127.0.0.1', 0)); print(s.getsockname()[1])"; }

stop() {
    [ -z "${redis_pid:-}" ] || kill "$redis_pid" || true
    postgres pg_ctl -m immediate stop || true
    rm -rf "$folder"
}
trap stop EXIT

postgres_port=$(free_port)
postgres initdb --auth=trust --username=heatportal --encoding=UTF8 --locale=C --no-sync
postgres pg_ctl -w -l "$folder/log" -o "-p $postgres_port -k $folder -c listen_addresses=127.0.0.1 -c fsync=off" start
redis_port=$(free_port)
redis-server --bind 127.0.0.1 --port "$redis_port" --save "" --dir "$folder" >/dev/null &
redis_pid=$!

TEST_DATABASE_URL="postgres://heatportal@127.0.0.1:$postgres_port/postgres" \
    TEST_REDIS_URL="redis://127.0.0.1:$redis_port/0" "$@"
