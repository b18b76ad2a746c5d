# shellcheck shell=dash
# SPDX-License-Identifier: BSD-2-Clause
# shellcheck source=tests/programs/guest.sh
. /root/guest.sh

options="$options --net"
subject python3 /test/python.py threads processes sharing pools tls alarm
# libffi writes the code of a callback.
options="$options --jit"
subject python3 /test/python.py foreign_calls
