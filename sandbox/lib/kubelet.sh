#!/bin/bash
# Runs containerd and the kubelet, which must share process and mount namespaces. Arguments go to the kubelet.
set -euo pipefail

# Both write to these fixed places, where the machine may have a container runtime of its own.
for folder in /run /var/lib /var/log; do mount -t tmpfs tmpfs "$folder"; done
mount --make-rshared /

# The kubelet changes these machine-wide settings unless they already match, so it is shown copies that do.
for pair in vm/overcommit_memory=1 vm/panic_on_oom=0 kernel/panic=10 kernel/panic_on_oops=1 \
  kernel/keys/root_maxkeys=1000000 kernel/keys/root_maxbytes=25000000; do
  copy=$(mktemp -p /run)
  echo "${pair#*=}" >"$copy"
  mount --bind "$copy" "/proc/sys/${pair%=*}"
done

containerd --config containerd.toml &
until ctr --address containerd.sock --timeout 1s version >/dev/null 2>&1; do sleep 0.2; done
kubelet "$@" &
wait -n
