# shellcheck shell=dash
# SPDX-License-Identifier: BSD-2-Clause
# shellcheck source=tests/programs/guest.sh
. /root/guest.sh

options="$options --net --dir $work"
get() { native curl -sSf --cacert $work/certificate "$@"; }
workers() { for _ in $(seq 24); do get http://localhost:8080/worker; done | sort -u; }

native openssl req -x509 -newkey ed25519 -noenc -subj /CN=localhost -keyout $work/key \
    -out $work/certificate
seq 300000 >numbers
serve 8080 nginx -e stderr -c /test/nginx.conf
get http://localhost:8080/numbers | cmp - numbers
get --http2 https://localhost:8443/numbers | cmp - numbers
get --compressed http://localhost:8080/proxy/numbers | cmp - numbers
echo "plain, TLS and proxied: intact"

workers >before
echo "workers: $(wc -l <before)"
kill -HUP "$server"
while workers | grep -xFf before >/dev/null; do sleep 0.5; done
echo "new workers after SIGHUP: $(workers | wc -l)"
kill -TERM "$server"
wait "$server"
