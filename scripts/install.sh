#!/bin/sh
# Installs the locked dependencies when they are missing or stale, so that every npm script works on a fresh clone.
set -e
cd "$(dirname "$0")/.."
installed=node_modules/.package-lock.json
if [ ! -e "$installed" ] || [ -n "$(find package-lock.json -newer "$installed")" ]; then
  echo "Installing dependencies" >&2
  # During `npm install -g <git url>` the global flag is inherited, and would send them elsewhere.
  npm ci --global=false --location=project --include=dev --ignore-scripts --no-audit --no-fund >&2
fi
