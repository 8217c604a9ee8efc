# The network namespace, and the daemons in it.

# nsenter, because `ip netns exec` hides the cgroup mounts.
inside() { nsenter --net="$RUN/network" "$@" 9>&-; }

http() { inside curl --silent --fail --noproxy '*' --max-time 10 "$@"; }

network_is_up() { inside ip route get 10.96.0.1 >/dev/null 2>&1; }

start_network() {
  mkdir -p "$RUN/log"
  touch "$RUN/network"
  unshare --net="$RUN/network" sh -ec "
    ip link set lo up
    ip link add node0 type bridge
    ip addr add $NODE_IP/24 dev node0
    ip link set node0 up
    sysctl -qw net.ipv4.ip_forward=1 net.bridge.bridge-nf-call-iptables=1
    ip route add 10.96.0.0/16 dev node0"
}

exec_inside() {
  network_is_up || fail "the sandbox is down: run sandbox up first"
  exec nsenter --net="$RUN/network" env SPARKJOB_INSIDE_SANDBOX=1 NO_PROXY='*' no_proxy='*' "$@"
}

# Prints when a live process started, which tells it from a later one with the same id.
start_time() { awk '$3 != "Z" {print $22}' "/proc/$1/stat" 2>/dev/null; }

# A daemon's record is a folder that holds its command and, once it runs, its process.
is_alive() {
  local pid started
  read -r pid started 2>/dev/null <"$1/process" && [ -n "$started" ] && [ "$(start_time "$pid")" = "$started" ]
}

daemons_alive() {
  local record
  for record in "$RUN/$1"/daemons/*; do is_alive "$record" || return 1; done
}

# daemon NAME [VARIABLE=VALUE...] COMMAND...
daemon() {
  local record=$RUN/$PART/daemons/$1
  mkdir -p "$record"
  printf '%s\0' "${@:2}" >"$record/command"
  start_daemon "$record"
}

# Each daemon has process and mount namespaces of its own, so its containers and mounts end when it does.
start_daemon() {
  local command
  mapfile -d '' command <"$1/command"
  env --chdir="${1%/daemons/*}" --ignore-environment PATH="$CACHE/bin:/usr/sbin:/usr/bin:/sbin:/bin" LANG=C.UTF-8 \
    setsid nsenter --net="$RUN/network" unshare --pid --fork --kill-child --mount-proc \
    tini -- env "${command[@]}" >>"$RUN/log/${1##*/}.log" 2>&1 </dev/null 9>&- &
  echo "$! $(start_time $!)" >"$1/process"
  disown
}

# unshare outlives its child, and that child outlives everything else in the namespace.
kill_daemon() {
  local pid
  while is_alive "$1"; do
    read -r pid _ <"$1/process"
    ps -o pid= --ppid "$pid" | xargs -r kill -KILL 2>/dev/null || true
    sleep 0.1
  done
}

record_of() {
  local records=("$RUN"/*/daemons/"$1")
  ((${#records[@]})) || fail "no daemon is called $1; see sandbox status"
  echo "${records[0]}"
}

status() {
  local record part state
  for record in "$RUN"/*/daemons/*; do
    part=${record%/daemons/*}
    if is_alive "$record"; then state=running; else state=dead; fi
    printf '%-14s %-17s %s\n' "$(cat "$part/ready" 2>/dev/null || echo "${part##*/}")" "${record##*/}" "$state"
  done
}
