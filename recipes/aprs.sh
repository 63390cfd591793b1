#!/bin/sh
# Sends a notice's short form as APRS bulletins, through Dire Wolf. This needs an amateur license.
# Keep `kissutil -f FOLDER` running beside Dire Wolf, and give your call sign, that folder and perhaps a path:
#
#   [[notify]]
#   service = "command"
#   command = ["./aprs.sh", "N0CALL-10", "/var/spool/aprs", "WIDE2-1"]
set -eu
call=$1 queue=$2 path=${3:-WIDE2-1}

# A bulletin has 67 characters of ASCII, and none may be |, ~ or {. A longer text goes in numbered parts.
# kissutil would read <0x0d> as a byte.
text=$(printf '%s\n' "$TOCSIN_SHORT" | LC_ALL=C.UTF-8 iconv -c -f UTF-8 -t ASCII//TRANSLIT | tr '|{<~' '/((-')
[ "${#text}" -le 67 ] || text=$(printf '%s\n' "$text" | fold -s -w 63)
count=$(printf '%s\n' "$text" | wc -l)

# kissutil sends whatever it finds in its folder, so the file is written beside the folder and then moved in.
draft=$(mktemp "${queue%/}.XXXXXX")
trap 'rm -f "$draft"' EXIT
number=0
printf '%s\n' "$text" | while read -r part; do
  number=$((number + 1))
  [ "$count" -eq 1 ] || part="$number/$count $part"
  printf '%s>APZTOC,%s::NWS      :%s\n' "$call" "$path" "$part"
done >"$draft"
chmod 644 "$draft"
queued=$queue/$(basename "$draft")
mv "$draft" "$queued"

# What kissutil does not take is withdrawn, so that no stale warning goes out when it comes back.
for _ in 1 2 3 4 5 6 7 8 9 10; do
  sleep 1
  [ -e "$queued" ] || exit 0
done
rm -f "$queued"
echo "nothing takes the files in $queue. Start Dire Wolf, and kissutil -f $queue" >&2
exit 1
