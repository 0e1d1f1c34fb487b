#!/usr/bin/env bash
# Installs cpnls as users do, and runs the main job with it away from the checkout.
# Usage: tests/install.sh EMPTY_FOLDER, from the root of the checkout.
set -euo pipefail
away=$1
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$away/target} CARGO_PROFILE_DEV_DEBUG=false

# expect TEXT COMMAND...: COMMAND succeeds and prints TEXT.
expect() {
  local text=$1 output
  shift
  if ! output=$("$@" 2>&1) || [[ $output != *"$text"* ]]; then
    printf "expected '%s' from %s, but got:\n%s\n" "$text" "$*" "$output"
    return 1
  fi
}

# install_and_run NAME CARGO_INSTALL_ARGUMENT...
install_and_run() {
  local cpnls=$away/$1/bin/cpnls
  # Cargo would take our crates from an earlier checkout, whose files have not changed.
  rm -rf "$CARGO_TARGET_DIR"/debug/.fingerprint/cpnls*
  cargo install --quiet --debug --root "$away/$1" "${@:2}"
  expect dead-transition "$cpnls" check relay.cpnet
  expect '"naive"' "$cpnls" size relay.pnml --format json
  expect 'id="pick_' "$cpnls" unfold relay.cpnet
  expect unfold "$cpnls" completions bash
  echo "ok  $1"
}

# A repository of the files as they are now, committed or not.
mkdir "$away/repository" "$away/packages"
cp -r Cargo.* LICENSE-* README.md server tests examples docs "$away/repository"
cp editors/fixtures/relay.* "$away"
cd "$away"
git -C repository init --quiet
git -C repository add .
git -C repository -c user.name=test -c user.email=test@localhost commit --quiet --message Snapshot

install_and_run from-git --locked --git "file://$away/repository" cpnls

rm -rf "$CARGO_TARGET_DIR/package"
cargo package --quiet --manifest-path repository/Cargo.toml --workspace --exclude cpnls-tests --no-verify
rm -rf repository
# The packages name each other as crates of the registry, for which they stand in here.
patches=()
for package in "$CARGO_TARGET_DIR"/package/*.crate; do
  tar -xzmf "$package" -C packages
  folder=$(basename "$package" .crate)
  if [[ ${folder%-*} != cpnls ]]; then
    patches+=(--config "patch.crates-io.${folder%-*}.path='$away/packages/$folder'")
  fi
done
install_and_run from-packages --path packages/cpnls-[0-9]* "${patches[@]}"
