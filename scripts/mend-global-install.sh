#!/bin/sh
# `npm install -g <git url>` prepares a temporary clone with a nested npm, which inherits the global flag and links the
# clone into place. The package would then be unpacked through that link, and deleted with the clone.
set -e
case $PWD in */_cacache/tmp/git-clone*) ;; *) exit 0 ;; esac
# The nested npm, which has this variable, still needs the link. We run once more after it.
[ -z "${_PACOTE_NO_PREPARE_:-}" ] || exit 0
link=${npm_config_global_prefix:-}/lib/node_modules/sparkjob
if [ -L "$link" ] && [ "$(cd "$link" && pwd -P)" = "$(pwd -P)" ]; then
  rm "$link"
  mkdir "$link"
fi
