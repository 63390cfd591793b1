#!/bin/bash
# Runs inside the emulated Pi, beside the installed unit. It plays alerts, kills the station and reports what it sees,
# as "FACT name value" lines on the console and as files on the boot partition. raspi.arm.js judges them.
boot=/boot/firmware
trace=/sys/kernel/tracing
persist=$(cat /sys/module/pinctrl_bcm2835/parameters/persist_gpio_outputs)

fact() { echo "FACT $1 $(echo "${*:2}" | tr -s '\r\n' '  ')"; }
mark() { echo "$1" >$trace/trace_marker; }
show() { systemctl show --value --property "$1" tocsin; }
# Read from the controller's registers, such as "gpio_out in hi".
pin() { grep -h "^pin ${1:-26} " /sys/kernel/debug/pinctrl/*gpio*/pins | grep -o 'gpio_[a-z]* in [a-z]*'; }
is_keyed() { [ "$(pin)" = 'gpio_out in lo' ]; }
is_safe() { [[ $(pin) = *hi ]]; }
is_open() { grep -q RUNNING /proc/asound/Air/pcm0p/sub0/status && grep -q RUNNING /proc/asound/Rx/pcm1c/sub0/status; }
is_active() { [ "$(show ActiveState)" = active ]; }
card_says() { grep -q "$1" $boot/tocsin-status.txt; }
# The service writes the card while it is still activating, which `is-active` does not count.
is_reported() {
  ! card_says STARTING && [ ! -e /run/tocsin-notes/changed ] &&
    [ "$(systemctl show --value --property ActiveState tocsin-status)" = inactive ]
}
is_replaced() { [ "$(show MainPID)" != "$1" ] && is_active; }

finish() {
  cat $trace/trace >$boot/trace.txt
  fact finished "$1"
  sync
  mount -o remount,ro $boot
  systemctl --force reboot
  exit
}

await() {
  local limit=$((SECONDS + $1))
  until "${@:2}"; do
    ((SECONDS < limit)) || finish "waiting for ${*:2}"
    sleep 0.25
  done
}

await_idle() {
  await 120 is_active
  await 60 is_open
  sleep 2
  await 60 is_safe
}

play() { aplay -q -D plughw:CARD=Rx,DEV=0 "/opt/alerts/$persist-$1.wav" & }

# Ends the station by a command while its relay is closed.
interrupt() {
  await_idle
  play "$1"
  await 40 is_keyed
  sleep 1
  fact "$1.before" "$(pin)"
  mark "$1"
  "${@:2}"
  await 60 is_safe
  fact "$1.after" "$(pin)"
  wait $!
}
signal_station() { kill "-$1" "$(show MainPID)"; }
# With the guardians frozen first, only ExecStopPost is left to act.
kill_everything() {
  systemctl kill --signal=STOP tocsin
  systemctl kill --signal=KILL tocsin
}

echo mono >$trace/trace_clock
echo "gpio == $(grep -oP 'gpio-\K\d+(?= +\(GPIO26\b)' /sys/kernel/debug/gpio)" >$trace/events/gpio/gpio_value/filter
echo 1 >$trace/events/gpio/gpio_value/enable
fact persist "$persist"

await_idle
# The card's status is written by a service of its own, which must not share the measured alert's processor.
await 120 is_reported
fact card "$(cat $boot/tocsin-status.txt)"
fact user "$(stat -c %U "/proc/$(show MainPID)")"
fact privileges "$(grep -E 'CapEff|NoNewPrivs|Seccomp:' "/proc/$(show MainPID)/status" | tr -d '\t')"
fact watchdog "$(cat /sys/class/watchdog/watchdog1/{state,timeout})"
fact idle "$(pin)"

# What this kernel does with a line whose holder is killed, on a spare pin.
timeout --signal=KILL 1 gpioset --chip gpiochip0 17=1
sleep 0.2
fact released "$(pin 17)"

arecord -q -D plughw:CARD=Air,DEV=1 -t raw -f S16_LE -r 48000 -c 1 --buffer-time=2000000 /run/air.raw &
recorder=$!
play whole
await 40 is_keyed
fact recording "$(cat /proc/asound/Air/pcm1c/sub0/status)"
await 60 is_safe
sleep 2
kill $recorder
cp /run/air.raw $boot/air.raw
fact restarts "$(show NRestarts)"

interrupt killed signal_station KILL
if [ "$persist" = N ]; then
  await_idle
  tocsin-unit doctor --json >$boot/doctor.txt

  # The receiver's card goes for good.
  station=$(show MainPID)
  chmod 000 /dev/snd/pcmC*D1c
  kill "$(grep -oP 'owner_pid *: \K\d+' /proc/asound/Rx/pcm1c/sub0/status)"
  sleep 20
  await 60 is_replaced "$station"
  station=$(show MainPID)
  sleep 45
  is_replaced "$station" || fact deaf "$(show ActiveState) $(show StatusText)"
  await 60 card_says 'It hung'
  fact deaf-card "$(cat $boot/tocsin-status.txt)"

  # The transmitter's card is pulled out and put back. A virtual card has no mixer, so amixer has a stand-in.
  systemctl stop tocsin
  printf '#!/bin/sh\necho "$*" >>/run/tocsin-notes/amixer\n' >/usr/local/bin/amixer
  chmod +x /usr/local/bin/amixer
  sed -i 's/^card = .*/&\nmixer = [["Line", "6dB"]]/' /etc/tocsin/tocsin.toml
  for action in unbind bind; do
    echo snd_aloop.1 >/sys/bus/platform/drivers/snd_aloop/$action
    udevadm settle
    sleep 2
  done
  await 60 test -s /run/tocsin-notes/amixer
  fact mixer "$(cat /run/tocsin-notes/amixer)"
else
  interrupt all-killed kill_everything
  interrupt hung signal_station STOP

  # The station survives most faults, so a drop-in stands for one that stops it from starting.
  await_idle
  mkdir -p /run/systemd/system/tocsin.service.d
  printf '[Service]\nExecStartPre=sh -c "%s"\n' 'if grep -q doomed tocsin.toml; then echo tocsin: No luck.; exit 1; fi' \
    >/run/systemd/system/tocsin.service.d/doom.conf
  systemctl daemon-reload
  { cat /etc/tocsin/tocsin.toml; echo '# doomed'; } >$boot/tocsin.toml
  systemctl restart tocsin-boot
  systemctl restart tocsin
  await 120 is_active
  await 120 card_says 'No luck'
  await 120 is_reported
  fact rolled-back "$(cat $boot/tocsin-status.txt)"
  tocsin-unit log --event sent >$boot/sent.txt
  fact rules "$(udevadm verify /etc/udev/rules.d/99-tocsin-ports.rules /usr/lib/udev/rules.d/60-tocsin.rules 2>&1)"

  # As a unit with no settings starts.
  systemctl stop tocsin
  rm $boot/tocsin.toml /etc/tocsin/tocsin.toml
  systemctl restart tocsin-boot
  systemctl start tocsin
  await 120 card_says 'has not joined a network'
  fact unset "$(show ActiveState) $(pin)"
  code=$(grep -oE '^ +\w{4}-\w{4}-\w{4}' $boot/tocsin-status.txt)
  fact set-up "$(timeout 180 /usr/lib/tocsin/bin/node /opt/set-up.mjs "$code" 2>&1)"
  await 120 card_says 'as set on the unit'
  fact set-up.after "$(systemctl is-active tocsin tocsin-setup) $(ls /etc/tocsin)"
fi
finish yes
