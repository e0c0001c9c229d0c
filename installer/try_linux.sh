#!/usr/bin/env bash
# Try the Linux archive as a user would have it: no Python, no rights, a read-only folder with an awkward name.
set -euo pipefail
scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT
place="$scratch/Mes applis é"
mkdir "$place" "$scratch/home"
tar -xf "$1" -C "$place"
chmod -R a+rX,a-w "$place"
chmod 755 "$scratch"
chmod 777 "$scratch/home"

as_user=()
[ "$(id -u)" != 0 ] || as_user=(setpriv --reuid=65534 --regid=65534 --clear-groups)  # root may write anywhere
app() { "${as_user[@]}" env -i PATH=/nowhere HOME="$scratch/home" LANG=C.UTF-8 "$place/Wattshed/wattshed" "$@"; }

cd "$scratch/home"
app self-test
examples=("$place"/Wattshed/_internal/wattshed_resources/examples/*.json)
for example in "${examples[@]}"; do
  app solve "$example" --json 2>/dev/null
done
app solve "${examples[0]}" --all-scenarios --out results.xlsx
app convert "${examples[0]}" island.lp
