# shellcheck shell=dash disable=SC2016
# SPDX-License-Identifier: BSD-2-Clause
# shellcheck source=tests/programs/guest.sh
. /root/guest.sh

for arguments in "-evp aes-128-gcm" "-multi 2 sha256"; do
    # shellcheck disable=SC2086
    subject openssl speed -mr -seconds 1 -bytes 1024 $arguments |
        awk -F: '$1 == "+F" && $4 > 0 { print $3 " has a speed" }'
done
printf abc | subject openssl dgst -sha256 -r
