#!/usr/bin/env bash
# Builds the wheel, installs it away from the checkout, and uses it there: on the command line and in a real window.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
python -m build --outdir "$scratch" "$(dirname "$0")/.." >"$scratch/build.log" 2>&1 || { cat "$scratch/build.log"; exit 1; }
cd "$scratch"
python -m venv installed
installed/bin/pip install --quiet --disable-pip-version-check --no-compile phmstudio-*.whl
installed/bin/phmstudio run example:display | grep "is cheapest"
XDG_CONFIG_HOME="$scratch" xvfb-run --auto-servernum bash -c '
  installed/bin/phmstudio example:display &
  timeout 60 xdotool search --sync --name "multifunction display" >/dev/null
  found=$?
  kill -INT $!
  wait $! && exit $found'
echo "The wheel works."
