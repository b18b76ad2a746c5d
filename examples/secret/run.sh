#!/bin/bash
# SPDX-License-Identifier: BSD-2-Clause
# A client sends a secret to Debian's Python in an enclave. After a reboot, the service's next
# version gives it back. The host's files, its memory and the traffic never hold it.
# Usage: run.sh [FIRST-OF-THREE-PORTS]
# shellcheck source=examples/common.sh
source "$(dirname "$0")/../common.sh"
port=${1:-18443}
plain_port=$((port + 1)) debugger=$((port + 2))
readonly ram=0x80000000 ram_size=$((640 << 20))

echo "The device's maker packs an image with its key."
dorami keygen -o device.key >device.pub
dorami pack --firmware "$build/deps/fw_dynamic.elf" --device-key device.key -o device.bin >/dev/null
dorami measure --image device.bin >monitor.hex

echo "The author signs two versions of the service."
cp "$example"/{keeper,giver}.py .
dorami bundle --minimal --package python3 -o python.root >/dev/null
dorami keygen --author -o author.key >author.pub
shared=(--root python.root --vault /data --tls 127.0.0.1 --file keeper.py)
version_1=("${shared[@]}" python3 keeper.py)
version_2=("${shared[@]}" --file giver.py python3 giver.py)
dorami sign --key author.key --name keeper --version 1 -o 1.signed "${version_1[@]}" >/dev/null
dorami sign --key author.key --name keeper --version 2 -o 2.signed "${version_2[@]}" >/dev/null

probe() {
    /usr/bin/python3 "$example/probe.py" "$debugger" "$@"
}

# usage: switch_on VERSION OPTION-OF-DORAMI-RUN...
switch_on() {
    local file added=() version=$1
    shift
    for file in "$example/host.sh" python.root ./*.py "$version.signed" vault; do
        [ ! -e "$file" ] || added+=(--add "$file")
    done
    coproc guest {
        exec dorami boot --image device.bin --memory $ram_size --pool 128M "${added[@]}" \
            --forward "$port:8443" --forward "$plain_port:8080" --gdb="$debugger" \
            --fetch /data/vault --fetch /dev/files.tar \
            -- ./host.sh --signed "$version.signed" "$@" 2>boot.log
    }
    # shellcheck disable=SC2154
    machine=$guest_PID input=${guest[1]}
    trap 'kill $machine 2>/dev/null || true; cat boot.log >&2; rm -rf "$scratch"' EXIT
    until grep -qs 'target remote' boot.log; do
        kill -0 "$machine"
        sleep 0.1
    done
    probe "object_add filter-dump,id=tap,netdev=network,file=$PWD/traffic"
    read -r pool <&"${guest[0]}"
}

# Takes all of RAM first, while the enclave lives. The host can read all but the pool.
switch_off() {
    local start=$((0x${pool:0:16})) size=$((0x${pool:16:16}))
    mkdir -p memory
    probe "pmemsave $ram $((start - ram)) \"$PWD/memory/below\"" \
        "pmemsave $start $size \"$PWD/pool\"" \
        "pmemsave $((start + size)) $((ram + ram_size - start - size)) \"$PWD/memory/above\""
    exec {input}>&-
    wait "$machine"
    trap 'rm -rf "$scratch"' EXIT
    rm boot.log
}

# The client knows the device's key, the monitor and the author, and no hash of the service.
verify() {
    openssl s_client -connect "127.0.0.1:$port" </dev/null >handshake 2>/dev/null
    dorami verify handshake --device-key device.pub --monitor monitor.hex \
        --author author.pub --name keeper --min-version "$1" | tail -n 1
    openssl x509 -in handshake -out cert.pem
}

request() {
    curl -sSf --noproxy '*' --cacert cert.pem --capath /nonexistent "$@" \
        "https://127.0.0.1:$port/$name"
}

send_decoy() {
    decoy=$(openssl rand -hex 16)
    exec {connection}<>"/dev/tcp/127.0.0.1/$plain_port"
    echo "$decoy" >&"$connection"
    read -r _ <&"$connection"
    exec {connection}>&-
}

# usage: search WHAT FILE EXPECTED-OF-SECRET EXPECTED-OF-DECOY
search() {
    local of_secret=absent of_decoy=absent
    ! grep -rqzF -e "$secret" -e "$name" "$2" || of_secret=found
    ! grep -rqzF -e "$decoy" "$2" || of_decoy=found
    printf '  %-28s secret %-7s decoy %s\n' "$1" $of_secret $of_decoy
    [ "$of_secret $of_decoy" = "$3 $4" ]
}

search_everywhere() {
    echo "A search for the secret or its name, and for a decoy that was sent in the open:"
    search "the host's files" files.tar absent found
    search "the host's memory" memory absent found
    search "the traffic" traffic absent found
    search "the enclave's own memory" pool found absent
}

export LC_ALL=C
secret=$(openssl rand -hex 16) name=$(openssl rand -hex 16)

printf '\nThe device boots and starts version 1.\n'
switch_on 1 "${version_1[@]}"
verify 1
echo "The client sends $secret, and hears: $(request -X PUT --data "$secret")"
send_decoy
switch_off
search_everywhere

printf '\nThe device boots again and starts version 2.\n'
switch_on 2 "${version_2[@]}"
status=0
request 2>/dev/null || status=$?
[ $status = 60 ]
echo "The last start's certificate no longer fits."
verify 2
returned=$(request)
echo "The client gets back $returned."
[ "$returned" = "$secret" ]
send_decoy
switch_off
search_everywhere
