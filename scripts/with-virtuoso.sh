#!/usr/bin/env bash
# Runs a command beside a throwaway Virtuoso on loopback, whose endpoint it gets as VIRTUOSO_URL.
set -euo pipefail

free_port() { node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(`${s.address().port}`); s.close() })'; }
folder=$(mktemp -d)
sql_port=$(free_port)
http_port=$(free_port)

cat > "$folder/virtuoso.ini" <<INI
[Parameters]
ServerPort = 127.0.0.1:$sql_port
DisableUnixSocket = 1
NumberOfBuffers = 40000
MaxDirtyBuffers = 30000
[HTTPServer]
ServerPort = 127.0.0.1:$http_port
ServerThreads = 10
[SPARQL]
ResultSetMaxRows = ${VIRTUOSO_MAX_ROWS:-10000}
INI

(cd "$folder" && exec virtuoso-t -f -c virtuoso.ini > output 2>&1) &
server=$!
trap 'kill -9 $server; wait $server 2> /dev/null || true; rm -rf "$folder"' EXIT

for _ in $(seq 240); do
  grep -qs "Server online at" "$folder/output" && break
  sleep 0.5
done
isql-vt "127.0.0.1:$sql_port" dba dba 'exec=GRANT SPARQL_UPDATE TO "SPARQL";' > /dev/null || { cat "$folder/output"; exit 1; }

VIRTUOSO_URL="http://127.0.0.1:$http_port/sparql" "$@"
