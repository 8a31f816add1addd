#!/bin/sh
# Runs `linkwright` on a copy of the image's kernels, because numba reads no cache that it cannot write to.
set -eu
mkdir -p "$LINKWRIGHT_CACHE"
cp -R "$COMPILED_KERNELS/." "$LINKWRIGHT_CACHE"
exec linkwright "$@"
