// Adds a home speaker to the station of any scenario with a phone or with audio, and judges it. It is out of reach
// whenever the phone is, and has the same quiet hours, so the phone, which has its own judge, shows what it was owed.

import { execFileSync } from 'node:child_process';
import { framesOf, multimon, pcmOf } from '../../support/station.js';
import { runScenario } from './run.js';
import { RATE_HZ } from './senders.js';

/** Several alerts may be ahead of one, at some ten seconds each. */
const TURN_S = 120;
/** With no audio, nothing that it says lasts longer. A lost speaker's relay stays on for a minute, and is looked at seldom. */
const SOUND_S = 12;
const RELAY_S = 60 + 35;
const DAY_S = 86_400;
const RELAY_LINE = 2;
const COUNTIES = ['Wood County', 'Lucas County'];

/** One for each county that a title names. An end or a chime is not `isLoud`. */
function wordsOf({ title, atS }) {
  const [, prefix = '', name] = /^(?:([\w ]+): )?(.*?) for /.exec(title) ?? [];
  const isLoud = !['Ended', 'Extended'].includes(prefix) && !name?.endsWith('Watch');
  return COUNTIES.filter((each) => title.includes(each)).map((county) => ({
    title,
    atS,
    prefix,
    name,
    county,
    isLoud,
  }));
}

function judgeWords({ phone, outages }, { entries, notices, upsets }, { spans, relay }, fault) {
  const sounded = entries.filter(({ event }) => event === 'sounded');
  const said = sounded.flatMap(({ reason, atS }) => wordsOf({ title: reason, atS }));
  const sent = notices.filter(({ title }) => !title.includes(' alarm about ')).flatMap(wordsOf);
  const breaks = [...outages.filter(({ of }) => of === 'phone'), ...upsets.filter(({ kind }) => kind !== 'reload')];
  const isBroken = (atS) => breaks.some((each) => each.atS < atS + TURN_S && each.untilS > atS - TURN_S);
  const startsNear = (atS) => breaks.some((each) => each.atS > atS - TURN_S && each.atS < atS + TURN_S);
  const isQuiet = (atS) => phone.quietS && atS % DAY_S >= phone.quietS[0] && atS % DAY_S < phone.quietS[1];
  const like = (word, words) => words.filter(({ name, county }) => name === word.name && county === word.county);
  const near = (word, words) => like(word, words).filter(({ atS }) => Math.abs(atS - word.atS) < TURN_S);
  const hasMatch = (word, words) =>
    near(word, words).some(({ prefix }) => (prefix === 'Ended') === (word.prefix === 'Ended'));
  for (const word of sent) {
    // What is overtaken while it waits its turn is rightly never said.
    const isExcused =
      startsNear(word.atS) || near(word, sent).length > 1 || (!word.isLoud && isQuiet(word.atS + TURN_S));
    if (word.prefix === 'Ended' || word.prefix === 'Extended' || isExcused) continue;
    if (!hasMatch(word, said)) fault('not sounded', word.atS, `only the phone had "${word.title}"`);
  }
  for (const word of said) {
    // Back from an outage, it says what it knows, while the phone first waits for the feed and may learn of an end.
    const endsOwnWord = word.prefix === 'Ended' && like(word, said).some(({ atS }) => atS < word.atS && isBroken(atS));
    if (isBroken(word.atS) || endsOwnWord) continue;
    const wasSent = like(word, sent).some(
      ({ atS, prefix }) => atS < word.atS + TURN_S && (prefix === 'Ended') === (word.prefix === 'Ended'),
    );
    const isAfterBreak = breaks.some(({ atS }) => like(word, sent).some((each) => Math.abs(each.atS - atS) < TURN_S));
    if (!wasSent || !(hasMatch(word, sent) || isAfterBreak || isQuiet(word.atS - TURN_S)))
      fault('sounded wrongly', word.atS, `the phone had no "${word.title}" then`);
    if (isQuiet(word.atS) && !word.isLoud && word.prefix !== 'Extended') fault('woken', word.atS, word.title);
    // One that is cut into is begun again.
    const others = said.filter((each) => each.title !== word.title && Math.abs(each.atS - word.atS) < TURN_S);
    if (near(word, said).length > near(word, sent).length + others.length + Number(isAfterBreak))
      fault('sounded twice', word.atS, word.title);
  }
  const follows = (atS, seconds) => sounded.some((each) => each.atS <= atS && atS < each.atS + seconds);
  for (const { atS } of spans) if (!follows(atS, SOUND_S)) fault('not silent', atS, 'it made a sound with no alert');
  for (const { atS, title } of sounded.map(({ atS, reason }) => ({ atS, title: reason })))
    if (
      !isBroken(atS) &&
      !spans.some((each) => each.atS >= atS && each.atS < atS + 1) &&
      sounded.filter((each) => Math.abs(each.atS - atS) < 1).length < 2
    )
      fault('false record', atS, `nothing was played for "${title}"`);
  for (const [place, { atS, isClosed }] of relay.entries()) {
    const openedS = relay[place + 1]?.atS ?? Infinity;
    const isHeld = !follows(openedS, SOUND_S) && !isBroken(openedS - RELAY_S);
    if (isClosed && (openedS === Infinity || isHeld))
      fault('relay held', atS, `the strobe stayed on until ${openedS} s`);
  }
}

function judgeAudio({ spans }, fault) {
  const raw = ['-t', 'raw', '-e', 'signed', '-b', '16', '-c', '1', '-r'];
  const input = Buffer.concat(spans.map(({ samples }) => pcmOf(samples)));
  const bytes = execFileSync('sox', ['-V1', ...raw, `${RATE_HZ}`, '-', ...raw, '22050', '-'], {
    input,
    maxBuffer: 1e9,
  });
  const samples = new Int16Array(new Uint8Array(bytes).buffer);
  for (const line of multimon(samples)) fault('codes', 0, `the speaker played ${line}`);
  for (const hz of [853, 1050]) {
    const found = framesOf(samples, hz, 0.4).filter((atS, place, all) => all[place + 9] < atS + 0.5);
    if (found.length) fault('codes', 0, `the speaker played ${hz} Hz`);
  }
}

/** A product for `simulate`. `totals.sounded` counts what the speaker began. */
export function withSpeaker(product, totals = { sounded: 0 }) {
  async function run(scenario) {
    const { phone, outages = [], withAudio } = scenario;
    const seen = { spans: [], relay: [] };
    let [world, outlet] = [];
    const isOut = () =>
      outages.some(({ of, atS, untilS }) => of === 'phone' && atS <= world.nowS && world.nowS < untilS);
    const report = () => {
      if (isOut()) outlet?.sink.drop();
      outlet?.onStatus(isOut() ? { state: 'lost', reason: 'unplugged' } : { state: 'up' });
    };
    function openSink(clock, onStatus) {
      const write = (samples) => seen.spans.push({ atS: world.nowS, samples: withAudio && samples.slice() });
      const stop = async () => {
        if (outlet?.sink === sink) outlet = undefined;
      };
      const sink = new product.ClockedSink({ sampleRateHz: RATE_HZ, write, stop }, clock);
      outlet = { sink, onStatus };
      queueMicrotask(report);
      return sink;
    }
    const line = { stop: async () => {}, set: async (isClosed) => void seen.relay.push({ atS: world.nowS, isClosed }) };
    class Station extends product.Station {
      constructor({ devices, ...options }) {
        const own = {
          openSink: (config, onStatus) =>
            config.device ? openSink(devices.clock, onStatus) : devices.openSink(config, onStatus),
          openGpioOutput: (wanted) => (wanted.line === RELAY_LINE ? line : devices.openGpioOutput(wanted)),
        };
        super({ ...options, devices: { ...devices, ...own } });
      }
    }
    const parseConfig = (text, file) => {
      const choices = text.match(/^(all_clear|quiet_hours) = .*/gm)?.join('\n') ?? '';
      const relay = `[[relay]]\nrole = "speaker"\nline = ${RELAY_LINE}`;
      return product.parseConfig(
        `${text}\n[speaker]\ndevice = "hall"\nrate_hz = ${RATE_HZ}\n${choices}\n${relay}`,
        file,
      );
    };
    const result = await runScenario(scenario, { ...product, Station, parseConfig }, (running) => {
      world = running;
      for (const { of, atS, untilS } of outages)
        if (of === 'phone') for (const each of [atS, untilS]) world.at(each, report);
    });
    const findings = [];
    const fault = (promise, atS, words) => findings.push(`${promise}: at ${atS} s, ${words}`);
    if (phone) judgeWords(scenario, result, seen, fault);
    if (withAudio) judgeAudio(seen, fault);
    totals.sounded += result.entries.filter(({ event }) => event === 'sounded').length;
    return { ...result, findings };
  }
  return { ...product, runScenario: run };
}
