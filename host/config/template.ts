// The file that `tocsin init` writes. Every line that is commented out with "#" and no space is a working setting.

import { describePlace } from '../same/places.js';
import { timeZoneOf } from '../same/time-zones.js';
import { weatherQuery } from './warnings.js';

/** The names of profiles in hw/. */
interface BoardNames {
  audio?: string;
  relays?: string;
}

const setting = (key: string, value: string | undefined, example: string): string =>
  `${value === undefined ? '#' : ''}${key} = ${JSON.stringify(value ?? example)}`;

function queryFor(locations: readonly string[]): string {
  const [[key, value] = ['area', 'OH']] = Object.entries(weatherQuery(locations) ?? {});
  return `{ ${key} = "${value}" }`;
}

/** Named boards are listened to at once. Going on air is left to the owner, who has yet to set a call sign. */
export const configTemplate = (
  id: string,
  locations: readonly string[],
  { audio, relays }: BoardNames = {},
): string => `\
# Tocsin station settings. Paths are relative to this file. docs/config.md lists every key.
# To use a setting, remove the # before it and before its [table].
#
# Tocsin is not FCC-certified. Transmitting EAS tones outside an alert or a test is illegal (47 CFR 11.45).

[station]
id = ${JSON.stringify(id)}  # your call sign, up to 8 characters
locations = ${JSON.stringify(locations).replaceAll(',', ', ')}  # ${locations.map((code) => describePlace(code).name).join('; ')}. Names work too: see \`tocsin places\`
state_dir = "state"  # holds the journal
${setting('time_zone', locations.map(timeZoneOf).find(Boolean), 'America/New_York')}
#position = [41.37, -83.65]  # latitude and longitude, for in_polygon
#recovered = "hold"  # for a header with no two bursts equal: "log", "hold" or "relay"

# One [[monitor]] for each receiver. Give it a device (see \`arecord -L\`), a file or pipe, or a stream's url.
[[monitor]]
name = "lp1"
device = "${audio ? 'board' : 'default'}"
#channel = 1  # 1 is left and 2 is right: each can be a monitor

#[[monitor]]
#name = "nwr"
#url = "http://radio.example.org:8000/nwr.mp3"

# A software-defined radio (docs/sdr.md). Monitors that name the same one share it.
#[[monitor]]
#name = "sdr"
#rtl_tcp = "127.0.0.1:1234"
#frequency_mhz = "nwr"  # all seven weather channels, or one frequency such as 162.55

# Audio from gqrx or SDR++.
#[[monitor]]
#name = "gqrx"
#udp = 7355

# A decoder board (docs/serial.md). It gives no audio, so its alerts are spoken. \`tocsin devices\` lists the ports.
#[[monitor]]
#name = "board"
#serial = "/dev/ttyUSB0"
#protocol = "raw"  # or "lines", "sage-status", "sage-news", "si4707"

# A notice on your phone for each hazard (docs/notices.md). It needs no [output] and no [[rule]].
#[[notify]]
#service = "ntfy"  # or "discord", "slack", "pushover", "apprise", "email"
#url = "https://ntfy.example.org/a-name-no-one-will-guess"
#events = ["TOR", "SVR", "Extreme Heat Warning"]

# Where alerts go. With ${audio ? 'device = "board" in place of file' : 'device in place of file (see `aplay -L`)'}, they are played aloud.
[output]
file = "air.wav"
#lead_ms = 500  # from the on-air relay closing to the first burst
#channels = 2  # stereo, for a programme

# Sends the output to an Icecast server too, with each alert as the title. It needs ffmpeg (docs/sound.md).
#[output.icecast]
#url = "http://icecast.example.org:8000/live.mp3"
#password = "the server's source password"

# What the output carries between alerts: a device, a file or a stream's url.
#[programme]
#url = "http://studio.example.org:8000/programme.m3u"

# A sign or a character generator, which is sent each alert as it airs.
#[[serial_output]]
#serial = "/dev/ttyUSB1"
#protocol = "cgen"  # or "raw", "sage-status", "sage-news"

# The first rule that matches decides: "log", "relay", "delay" or "hold". With no match an alert is only logged.
# EAN, NPT and RMT are always relayed. A rule with no locations uses the station's.
[[rule]]
events = ["??W", "TOR", "SVR", "CEM", "CAE", "EVI", "LAE"]
action = "relay"

#[[rule]]
#events = ["??A"]
#action = "delay"
#delay_s = 60

# CAP sources. These contact the network.
#[[feed]]
#name = "ipaws"
#kind = "ipaws"

#[[feed]]
#name = "weather"
#kind = "nws"
#query = ${queryFor(locations)}
#contact = "engineer@example.org"

# Wireless Emergency Alerts, from the feeds. They never go to air. The less severe ones wait out the quiet hours.
#[wea]
#quiet_hours = { from = "22:00", to = "07:00" }

# The same from one modem for each carrier. Give it a pin if its SIM has one.
#[[wea.modem]]
#serial = "/dev/ttyUSB2"

# The position of a unit that moves: gpsd, or serial for an NMEA receiver.
#[wea.gnss]
#gpsd = "127.0.0.1:2947"

# Reports health and a receipt for each alert to an MQTT broker, for \`tocsin fleet\` and Home Assistant.
#[fleet]
#url = "mqtts://broker.example.org:8883"
#username = "wxyz"
#password_file = "mqtt-password.txt"

# Sends a Required Weekly Test at a random time within these hours.
#[weekly_test]
#days = ["mon", "tue", "wed", "thu", "fri"]
#from = "09:00"
#to = "17:00"

# The boards on a Pi (docs/hardware.md). With them, a device can be "board", and a relay can have a channel for a line.
${(audio ?? relays) === undefined ? '#' : ''}[hardware]
${setting('audio', audio, 'hifiberry-dacplus-adc-pro')}
${setting('relays', relays, 'waveshare-3')}
#rewired = { ch2 = 13, ch3 = 16 }  # only once you have moved these two

# GPIO lines, by BCM number. Roles: on_air, pending, attention, fault, event, wea.
#[[relay]]
#role = "on_air"
${relays ? '#channel = 1' : '#line = 26\n#active_low = true'}

# A relay on a serial port's RTS or DTR.
#[[relay]]
#role = "fault"
#serial = "/dev/ttyUSB1"
#signal = "rts"

# Roles: test, acknowledge, forward, abort, hold_off.
#[[switch]]
#role = "abort"
#line = 5
#active_low = true

# The web page. To reach it from other machines, set a password (tocsin access password) and listen on "0.0.0.0:8520".
#[console]
#listen = "127.0.0.1:8520"

# Runs with the journal entry as JSON on standard input. Use url in place of command for a webhook.
#[[hook]]
#on = ["received", "sent", "alarm"]
#command = ["./notify.sh"]
`;
