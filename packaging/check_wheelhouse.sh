#!/usr/bin/env bash
# Installs the wheelhouse in a folder (default: dist) away from the checkout, and uses it, in a real window too.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
wheelhouse=$(cd "${1:-dist}"/*-wheelhouse && pwd)
cd "$scratch"
python3 -m venv installed
installed/bin/pip install --quiet --disable-pip-version-check --no-compile --no-index --find-links "$wheelhouse" phmstudio
installed/bin/phmstudio run example:display | grep "is cheapest"
XDG_CONFIG_HOME="$scratch" xvfb-run --auto-servernum bash -c '
  installed/bin/phmstudio example:display &
  timeout 60 xdotool search --sync --name "multifunction display" >/dev/null
  found=$?
  kill -INT $!
  wait $! && exit $found'
echo "The wheelhouse works."
