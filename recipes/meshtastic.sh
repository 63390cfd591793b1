#!/bin/sh
# Sends a notice's short form to a Meshtastic channel. Its arguments go to the `meshtastic` command:
#
#   [[notify]]
#   service = "command"
#   command = ["./meshtastic.sh", "--ch-index", "1", "--port", "/dev/ttyACM0"]    # or "--host", "192.168.1.30"
#
# Use a channel of its own, since channel 0 is often shared by a whole region.
set -eu
# The command prints its errors on standard output, and the station's alarm quotes standard error.
meshtastic "$@" --sendtext="$TOCSIN_SHORT" >&2
# The mesh needs some seconds to pass one message on before the next.
sleep 3
