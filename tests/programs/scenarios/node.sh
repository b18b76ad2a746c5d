# shellcheck shell=dash
# SPDX-License-Identifier: BSD-2-Clause
# shellcheck source=tests/programs/guest.sh
. /root/guest.sh

options="--memory 512M --net --jit"
subject node /test/node.js
