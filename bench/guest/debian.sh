# shellcheck shell=dash disable=SC2154,SC2016
# SPDX-License-Identifier: BSD-2-Clause
# The jobs of run.sh that use Debian's programs. Natively they run from the same bundle, mounted.
for module in loop crc32c_generic libcrc32c erofs; do insmod "$module.ko"; done
mkdir /native www
mount -t erofs -o ro debian.root /native
for folder in dev proc sys root; do mount -o bind "/$folder" "/native/$folder"; done
for folder in tmp run; do mount -t tmpfs private "/native/$folder"; done

# usage: from_bundle [OPTION-OF-DORAMI-RUN...] -- /PROGRAM ARGUMENT...
from_bundle() {
    [ "$place" = host ] || exec dorami run --root debian.root "$@"
    while [ "$1" != -- ]; do shift; done
    shift
    exec env -i chroot /native "$@"
}

# usage: time_from_bundle NAME MEMORY /PROGRAM ARGUMENT...
time_from_bundle() {
    local name="$1" memory="$2"
    shift 2
    if [ "$place" = host ]; then
        env -i chroot /native /root/elapsed "$name" "$@"
    else
        ./elapsed "$name" dorami run --root debian.root --memory "$memory" "$@"
    fi
}

make_text() {
    cat /native/usr/lib/python3.13/*.py | head -c "$1" >text
    [ "$(wc -c <text)" = "$1" ]
}

end_server() {
    kill -9 $!
    wait
}

job_python() {
    for _ in 1 2 3; do time_from_bundle "start to exit" 64M /usr/bin/python3 -c pass; done
    from_bundle -- /usr/bin/python3 /site/compute.py
}

job_xz() {
    make_text 1048576
    for _ in 1 2; do time_from_bundle "no input" 128M /usr/bin/xz -T1 </dev/null; done
    time_from_bundle "1 MiB" 128M /usr/bin/xz -T1 <text
    printf 'checksum\t%d\n' "0x$(sha256sum output | cut -c1-12)"
}

job_threads() {
    make_text 2097152
    for threads in 1 2 1 2; do
        time_from_bundle $threads 256M /usr/bin/xz -T$threads --block-size=256KiB <text
    done
    xzcat <output | cmp - text
}

job_redis() {
    from_bundle --memory 256M --net -- /usr/bin/redis-server --port 8000 --save '' \
        --loglevel nothing &
    for connections in 1 50; do
        ./converse $! SET $connections "$(printf '*3\r\n$3\r\nSET\r\n$3\r\nkey\r\n$3\r\nxxx')" +OK
        ./converse $! GET $connections "$(printf '*2\r\n$3\r\nGET\r\n$3\r\nkey')" xxx
    done
    end_server
}

start_nginx() {
    [ "$place" != host ] || {
        mkdir -p /native/run/dorami
        chroot /native /usr/bin/openssl req -x509 -newkey ed25519 -noenc -subj /CN=localhost \
            -keyout /run/dorami/key.pem -out /run/dorami/cert.pem 2>/dev/null
    }
    from_bundle --net --tls localhost --dir /root/www -- \
        /usr/sbin/nginx -e stderr -c /site/nginx.conf &
}

job_nginx() {
    cp /native/site/page www
    start_nginx
    # The last line's end is the client's.
    request='GET /%s HTTP/1.1\r\nHost: localhost\r\n%s'
    for connections in 1 50; do
        # shellcheck disable=SC2059
        for source in bundle:page granted:www/page; do
            text=$(printf "$request" "${source#*:}" .)
            ./converse $! "${source%:*}" $connections "${text%.}" 0end
        done
    done
    ./fetch $! /native/site page 200
    end_server
}

job_tls() {
    [ -e www/large ] || head -c 10485760 /dev/urandom >www/large
    start_nginx
    ./fetch $! . www/large 2 | sed -n 's|^server\twww/large|10 MiB by sendfile|p'
    # The first request brings the library's pages in.
    for request in page www/large; do
        printf 'GET /%s HTTP/1.0\r\n\r\n' $request | SERVER=$! ./elapsed "10 MiB over TLS" \
            chroot /native /usr/bin/openssl s_client -quiet 127.0.0.1:8443 >cost 2>/dev/null
    done
    tail -c 10485760 output | cmp - www/large
    cat cost
    end_server
}
