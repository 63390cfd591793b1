#!/bin/sh
# Plays the spoken notice on an AllStar node's own transmitter, and not on the nodes that are linked to it.
# Give the node's number, and a folder that the station may write and Asterisk may read:
#
#   [[notify]]
#   service = "command"
#   command = ["./allstar.sh", "1999", "/var/spool/tocsin"]
#   speech = true
#
# The station's user must be allowed to run `asterisk -rx`.
set -eu
node=$1 folder=$(realpath "$2")
[ -n "$TOCSIN_SPEECH_FILE" ] || { echo 'there is no speech. Set speech = true, and install a voice' >&2; exit 1; }

# Asterisk plays the file after this has ended, by when the station has deleted its own copy.
find "$folder" -maxdepth 1 -name 'tocsin-*.wav' -mmin +60 -delete
copy=$(mktemp --suffix=.wav "$folder/tocsin-XXXXXX")
install -m 644 "$TOCSIN_SPEECH_FILE" "$copy"

# Asterisk takes the name without its extension. It ends with status 0 even if it refuses a command, and says so.
answer=$(asterisk -rx "rpt localplay $node ${copy%.wav}")
case $answer in
*'No such command'* | *Usage*)
  echo "$answer" | head -n 1 >&2
  exit 1
  ;;
esac
