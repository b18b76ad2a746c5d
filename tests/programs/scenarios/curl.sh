# shellcheck shell=dash disable=SC2016
# SPDX-License-Identifier: BSD-2-Clause
# shellcheck source=tests/programs/guest.sh
. /root/guest.sh

options="$options --net --dir $work"
native openssl req -x509 -newkey ed25519 -noenc -subj /CN=localhost -keyout $work/key \
    -out $work/certificate
seq 300000 >numbers
WHERE=native serve 8080 nginx -e stderr -c /test/nginx.conf

# curl answers for "localhost" by itself. Any other name goes to a thread, and to /etc/hosts.
subject curl -sS -o $work/copy -w '%{http_code} %{size_download}\n' http://loopback:8080/numbers
cmp copy numbers
subject curl -sS --http2 --cacert $work/certificate -w '%{http_version}\n' --parallel \
    -o $work/one https://localhost:8443/numbers -o $work/two https://localhost:8443/numbers
cmp one two
subject curl -s https://localhost:8443/numbers || echo "unknown certificate: $?"
subject curl -s http://localhost:8081/ || echo "no server: $?"
kill "$server"
wait "$server"
