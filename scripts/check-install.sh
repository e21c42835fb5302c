#!/usr/bin/env bash
# Installs the package outside the checkout, from a tarball and from a git URL, with no compiler, and uses it.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
export CC=false CXX=false

tarball=$folder/$(cd "$checkout" && npm pack --silent --pack-destination "$folder" | tail -1)
for source in "$tarball" "git+file://$checkout"; do
  project=$(mktemp -d -p "$folder")
  cd "$project"
  echo '{ "type": "module" }' > package.json
  echo 'fn f() {} fn g() { f() }' > lib.rs
  npm install --silent --no-audit "$source"
  npx oxigraph-mcp load
  test "$(npx oxigraph-mcp query 'ASK { ?g code:calls/code:name "f" }')" = true
  node --input-type=module -e '
    import { Effect } from "effect"
    import { Application, Tools } from "oxigraph-mcp"
    const { text } = await Effect.runPromise(Effect.provide(Tools.loadCode.call({ path: "." }), Application.layerMemory()))
    if (!text.includes("1 call edge")) throw new Error(text)'
done
