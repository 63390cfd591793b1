// Mock libgpiod tools, version 1 or 2, over the least helpful kernel: a released line keeps its level, a held line
// is busy, and a tool outlives its parent. Each version refuses the other's syntax.

import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from './cli.js';

const TOOL = `#!/bin/sh
tool=\${0##*/}
cd "\${0%/*}"
fail() { echo "$tool: $1" >&2; exit 1; }
if [ "$tool" = gpiodetect ]; then
  printf 'gpiochip0 [raspberrypi-exp-gpio] (8 lines)\\ngpiochip4 [pinctrl-rp1] (54 lines)\\n'; exit
fi
[ $version = 2 ] && hold=yes
for argument; do
  case "$version $tool $argument" in
    "1 "*" --version") echo "$tool (libgpiod) v1.6.3"; exit ;;
    "2 "*" --version") echo "$tool (libgpiod) v2.2.1"; exit ;;
    *" --bias=pull-up" | *" --bias=pull-down" | "1 "*" --bias=disable" | "2 "*" --bias=disabled") ;;
    "1 gpioset --mode=signal") hold=yes ;;
    "1 gpioset --mode=exit" | "2 gpioset --toggle=0") hold= ;;
    "1 gpiomon --line-buffered" | "1 gpiomon --format=%e %s %n" | "2 gpiomon --format=%e %S" | "2 gpioget --numeric") ;;
    "1 $tool gpiochip"[04] | "2 $tool --chip=gpiochip"[04]) chip=\${argument##*gpiochip} ;;
    "$version $tool "[0-9]*) line=$chip.\${argument%=*}; level=\${argument#*=} ;;
    *) fail "unrecognized option '$argument'" ;;
  esac
done
exec 9>>"$line.lock"
flock -n 9 || fail "unable to request lines: Device or resource busy"
# Only a tool that stays is a holder, and only once it has done its work.
stay() { echo $$ >"$line.pid"; exec "$@"; }
case $tool in
  gpioset) echo "$level" >>"$line.levels"; [ -z "$hold" ] || stay sleep 600 ;;
  gpioget) tail -n 1 "$line.levels" ;;
  gpiomon) [ -p "$line.edges" ] || mkfifo "$line.edges"; exec <>"$line.edges"; stay cat ;;
esac
`;

/** Give `env` to a child process, or assign it to `process.env`. The header is gpiochip4, labeled pinctrl-rp1. */
export function mockGpio(version) {
  const folder = scratch();
  const script = TOOL.replace('\n', `\nversion=${version}\n`);
  for (const tool of ['gpiodetect', 'gpioset', 'gpioget', 'gpiomon'])
    writeFileSync(join(folder, tool), script, { mode: 0o755 });
  const file = (line, kind, chip = 4) => join(folder, `${chip}.${line}.${kind}`);
  const read = (path) => (existsSync(path) ? readFileSync(path, 'utf8') : '');
  const levels = (line, chip) =>
    read(file(line, 'levels', chip))
      .replace(/\n/g, '')
      .replace(/(.)\1+/g, '$1');
  const holderPid = (line) => Number(read(file(line, 'pid')));
  return {
    env: { ...process.env, PATH: `${folder}:${process.env.PATH}` },
    /** Each level that the line has had, such as '010'. */
    levels,
    /** Trying the lock would make the line busy for the tool under test. */
    isHeld: (line) => existsSync(`/proc/${holderPid(line)}/fd/9`),
    holderPid,
    /** Moves an input to `level`, 0 or 1. */
    drive(line, level, atMs = performance.now()) {
      appendFileSync(file(line, 'levels'), `${level}\n`);
      const [seconds, fraction] = (atMs / 1000).toFixed(9).split('.');
      const edge = version === 1 ? `${level} ${seconds} ${Number(fraction)}` : `${level || 2} ${seconds}.${fraction}`;
      if (existsSync(file(line, 'edges'))) writeFileSync(file(line, 'edges'), `${edge}\n`, { flag: 'r+' });
    },
  };
}
