// Runs a real station through a scenario on a simulated clock, and returns what was seen from outside it: what each
// source delivered, the relay line, the output's audio, the serial output and the journal.

import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as turn } from 'node:timers/promises';
import { Random } from '../../support/random.js';
import { Link } from './link.js';
import { audioOf, capOf, RATE_HZ, speechWav } from './senders.js';
import { FEEDS, HOME, headerOf, MONITORS } from './world.js';

const ROOT = existsSync('/dev/shm') ? '/dev/shm' : tmpdir();
const DOWNS = ['stop', 'crash', 'reboot', 'damage'];
const stop = async () => {};

/** The station of any build, so that one with a fault put in can be tried. */
export async function loadProduct(dist = new URL('../../../dist/', import.meta.url)) {
  const modules = ['station/station.js', 'station/air/clocked-sink.js', 'config/load.js', 'cap/read.js'];
  return Object.assign({}, ...(await Promise.all(modules.map((path) => import(new URL(path, dist))))));
}

function settings({ withAudio, phone, rule: { events, delayS } }, folder, life, edition) {
  const input = (name) => (withAudio ? `file = "${name}.wav"\nchannels = ${1 + (edition % 2)}` : `serial = "/${name}"`);
  return [
    `[station]\nid = "WXYZ/FM"\nlocations = ${JSON.stringify(HOME)}\nstate_dir = "state${life}"\ntime_zone = "-05:00"`,
    ...MONITORS.map((name) => `[[monitor]]\nname = "${name}"\n${input(name)}\nsilence_s = ${5000 + edition}`),
    ...FEEDS.slice(0, phone ? 1 : undefined).map(
      (name) => `[[feed]]\nname = "${name}"\nkind = "nws"\nquery = { area = "OH", name = "${name}" }`,
    ),
    `[[rule]]\nevents = ${JSON.stringify(events)}\naction = ${delayS ? `"delay"\ndelay_s = ${delayS}` : '"relay"'}`,
    `[speech]\n${withAudio ? `command = ["cat", "${join(folder, 'speech.wav')}"]` : 'enabled = false'}`,
    `[output]\nfile = "air.wav"\nrate_hz = ${RATE_HZ}`,
    '[[relay]]\nrole = "on_air"\nline = 1\n[[serial_output]]\nserial = "/sign"\nprotocol = "raw"',
  ].join('\n');
}

class Run {
  nowS = 0;
  /** Each has the true time `atS`. */
  seen = { deliveries: [], signs: [], relay: [], audio: [], entries: [], upsets: [], notices: [], acts: [] };
  #agenda = [];
  #lives = 0;
  #edition = 0;
  /** The running station and its devices. */
  #life;
  #clock = { errorS: 0, isSet: true, boots: 0 };
  #listed = [];
  #playing = new Map();
  #isUpset = false;
  /** Only a scenario with a phone has one. */
  #link;

  constructor(scenario, product) {
    Object.assign(this, { scenario, product, folder: mkdtempSync(join(ROOT, 'tocsin-simulation-')) });
    if (scenario.phone) this.#link = new Link(this, (delivery) => this.#feed(delivery));
  }

  at(atS, action) {
    this.#agenda.splice(this.#agenda.findLastIndex((each) => each.atS <= atS) + 1, 0, { atS, action });
  }

  async play() {
    const { deliveries, upsets, acts = [], lengthS, withAudio } = this.scenario;
    if (withAudio) writeFileSync(join(this.folder, 'speech.wav'), speechWav());
    for (const each of deliveries) this.at(each.atS, () => this.#deliver(each));
    for (const each of upsets) this.at(each.atS, () => this.#upset(each));
    for (const each of acts) this.at(each.atS, () => this.#act(each));
    await this.#start();
    while (this.nowS < lengthS) {
      while (this.#agenda[0]?.atS <= this.nowS) await this.#agenda.shift().action();
      const { station } = this.#life ?? {};
      if (station) this.#link?.tick();
      station?.tick();
      for (let pending = station?.pending; pending; pending = station.pending) await pending;
      const stepS = { busy: withAudio ? 0.1 : 0.25, waiting: withAudio ? 0.5 : 2, idle: withAudio ? 0.5 : 600 };
      Object.assign(stepS, { owing: 20 }, this.#link && { idle: 30 });
      const untilNextS = Math.max(0.05, (this.#agenda[0]?.atS ?? Infinity) - this.nowS);
      await this.#pass(Math.min(stepS[station?.activity ?? 'idle'], untilNextS));
    }
    this.seen.upsets.push({ kind: 'stop', atS: this.nowS, untilS: Infinity });
    await this.#life?.station.stop();
  }

  async #pass(seconds) {
    const fromFrame = Math.round(this.nowS * RATE_HZ);
    this.nowS = Math.round((this.nowS + seconds) * 1000) / 1000;
    const life = this.#life;
    life?.sink?.play();
    if (!this.scenario.withAudio) return;
    for (const name of MONITORS) {
      const samples = new Float32Array(Math.round(this.nowS * RATE_HZ) - fromFrame);
      const { frame, audio } = this.#playing.get(name) ?? {};
      if (audio) samples.set(audio.subarray(fromFrame - frame, fromFrame - frame + samples.length));
      life?.inputs.get(name)?.onAudio({ sampleRateHz: RATE_HZ, channels: [samples] });
    }
  }

  #deliver(delivery) {
    const { scenario, nowS: atS } = this;
    const { story, index, source, counties, fault } = delivery;
    const message = scenario.stories[story].messages[index];
    const input = this.#life?.inputs.get(source);
    if (this.#link && FEEDS.includes(source)) this.#link.publish(delivery);
    else if (FEEDS.includes(source)) {
      this.#listed.push(delivery);
      this.#feed(delivery);
    } else if (!scenario.withAudio) {
      const validation = fault ?? 'matched';
      input?.onEvent({ type: 'header', header: headerOf(message, counties, source), validation });
      if (input) this.seen.deliveries.push({ ...delivery, atS, doneS: atS });
    } else {
      const { frame = 0, audio = [] } = this.#playing.get(source) ?? {};
      const freeS = (frame + audio.length) / RATE_HZ;
      if (atS < freeS) return this.at(freeS + 0.01, () => this.#deliver(delivery));
      const hasEom = (each) => each.story === story && each.counties && (!each.fault || each.fault === 'quiet');
      const { samples, headerS, eomS } = audioOf(scenario, delivery, scenario.deliveries.some(hasEom));
      this.#playing.set(source, { frame: Math.round(atS * RATE_HZ), audio: samples });
      this.seen.deliveries.push({ ...delivery, atS, doneS: atS + headerS, eomS: eomS && atS + eomS });
    }
  }

  #feed(delivery) {
    const input = this.#life?.inputs.get(delivery.source);
    const message = this.scenario.stories[delivery.story].messages[delivery.index];
    if (!input) return;
    input.onEntry(this.product.readCap(capOf(this.scenario, message))[0], 'the simulation');
    this.seen.deliveries.push({
      ...delivery,
      counties: message.counties,
      isCap: true,
      atS: this.nowS,
      doneS: this.nowS,
    });
  }

  /** After a start, the weather service lists only each hazard's latest product, and the other feed all it has had. */
  #listAgain() {
    const sentS = ({ story, index }) => this.scenario.stories[story].messages[index].sentS;
    const isReplaced = (old) =>
      this.#listed.some((each) => each.source === 'nws' && each.story === old.story && sentS(each) > sentS(old));
    for (const each of this.#listed) if (each.source !== 'nws' || !isReplaced(each)) this.#feed(each);
  }

  /** The operator stops what is on air or next in the queue, and lets an alert that is held go a while later. */
  #act({ kind }) {
    const { station } = this.#life ?? {};
    const { onAir, queue = [] } = station?.status() ?? {};
    const isOnAir = kind === 'abort' && ['lead', 'header'].includes(onAir?.phase);
    const { id, alertId = id, header } = (isOnAir ? onAir : queue[0]) ?? {};
    if (!header || this.seen.acts.some((each) => each.kind === 'abort' && each.alertId === alertId)) return;
    station.controls[kind](alertId, 'the simulation');
    const act = { kind, alertId, header, isOnAir, atS: this.nowS, untilS: this.nowS + (kind === 'hold' ? 300 : 0) };
    this.seen.acts.push(act);
    if (kind === 'hold')
      this.at(act.untilS, () => {
        const held = this.#life?.station.status().queue.filter(({ state }) => state === 'held');
        if (!held) act.untilS = Infinity;
        for (const each of held ?? []) this.#life.station.controls.forward(each.id, 'the simulation');
      });
  }

  #config() {
    const notify = this.#link?.settings(this.scenario.phone) ?? '';
    const text = `${settings(this.scenario, this.folder, this.#lives, this.#edition)}\n${notify}`;
    return this.product.parseConfig(text, join(this.folder, 'tocsin.toml'));
  }

  #devices(life) {
    const { seen, scenario, product } = this;
    const note = (list, fields) => life === this.#life && list.push({ atS: this.nowS, ...fields });
    const steadyMs = () => Math.round(1000 * (this.nowS - life.bornS + life.extraS));
    const clock = { steadyMs, nowMs: () => scenario.startMs + 1000 * (life.bornS + this.#clock.errorS) + steadyMs() };
    const attach = (name, options) => {
      life.inputs.set(name, options);
      options.onStatus({ state: 'up' });
      return { stop: async () => life.inputs.delete(name), pollNow: stop };
    };
    const nameOf = ({ path }) => /(\w+)(\.wav)?$/.exec(path)[1];
    const sign = async (fields) => note(seen.signs, fields) ?? true;
    return {
      clock,
      clockFacts: {
        earliestMs: Date.UTC(2026, 0, 1),
        bootId: `${this.#clock.boots}`,
        synchronizedMs: () => (this.#clock.isSet ? clock.nowMs() : null),
      },
      isReplay: true,
      // One that has crashed is wound up on a clock of its own.
      pause: async (ms) => {
        if (life === this.#life) await this.#pass(ms / 1000);
        else life.extraS += ms / 1000;
      },
      startAudioInput: (input, options) => attach(nameOf(input), options),
      startSerialInput: (input, options) => attach(nameOf(input), options),
      startFeed: ({ query }, options) => {
        if (!this.#link) return attach(query.name, options);
        life.inputs.set('nws', options);
        return this.#link.startFeed(options);
      },
      sendNotice: async (...args) =>
        life === this.#life ? this.#link.sendNotice(...args) : { ok: false, reason: 'dead' },
      openGpioOutput: () => ({ stop, set: async (isClosed) => void note(seen.relay, { isClosed }) }),
      openSerialOutput: () => ({ stop, sendAlert: sign, sendEom: () => sign({}) }),
      openSink: (_, onStatus) => {
        let isNew = true;
        const write = (samples) => {
          const last = seen.audio.at(-1);
          const atS = Math.max(this.nowS - life.sink.dueS, last ? last.atS + last.length / RATE_HZ : 0);
          if (!life.isOutputLost)
            note(seen.audio, { atS, length: samples.length, samples: scenario.withAudio && samples.slice() });
        };
        life.sink = new product.ClockedSink({ sampleRateHz: RATE_HZ, write, stop }, clock);
        const play = life.sink.play.bind(life.sink);
        life.sink.play = () => {
          life.sink.dueS = isNew ? 0 : this.nowS - life.playedS;
          [life.playedS, isNew] = [this.nowS, false];
          play();
        };
        life.setOutput = onStatus;
        queueMicrotask(() => onStatus({ state: 'up' }));
        return life.sink;
      },
    };
  }

  async #start() {
    const life = { bornS: this.nowS, extraS: 0, inputs: new Map() };
    this.#life = life;
    life.station = new this.product.Station({ config: this.#config(), configFile: '', devices: this.#devices(life) });
    life.station.on('entry', (entry) => life === this.#life && this.seen.entries.push({ ...entry, atS: this.nowS }));
    await life.station.start();
    await turn();
    this.#listAgain();
  }

  /** The next run gets the state folder as it is at that moment. */
  async #goDown(isSudden) {
    const { station } = this.#life;
    const folderOf = (life) => join(this.folder, `state${life}`);
    if (!isSudden) await station.stop();
    cpSync(folderOf(this.#lives), folderOf(++this.#lives), { recursive: true });
    this.#life = undefined;
    this.seen.relay.push({ atS: this.nowS, isClosed: false });
    await station.stop();
    rmSync(folderOf(this.#lives - 1), { recursive: true });
  }

  #damage(salt) {
    const random = new Random(salt);
    const path = join(this.folder, `state${this.#lives}`, random.below(8) ? 'journal.db' : 'station.lock');
    const bytes = path.endsWith('.db') ? readFileSync(path) : Buffer.alloc(200, 'x');
    const at = random.below(bytes.length);
    if (random.below(2)) bytes.fill(random.below(256), at, Math.min(bytes.length, at + 4096));
    // The file's header is left alone: a later version there must stop the station.
    else for (let flips = 30; flips > 0; flips--) bytes[100 + random.below(bytes.length - 100)] ^= 1 << random.below(8);
    writeFileSync(path, bytes);
  }

  /** One at a time, but for reloads. */
  async #upset({ kind, forS, byS, salt }) {
    if (!this.#life || (this.#isUpset && kind !== 'reload')) return;
    const life = this.#life;
    // What has just come is on the disk a moment later.
    life.station.tick();
    const record = { kind, atS: this.nowS, lastEntryS: this.seen.entries.at(-1)?.atS ?? 0 };
    this.seen.upsets.push(record);
    const end = (afterS, action) => {
      this.#isUpset = true;
      record.untilS = this.nowS + afterS;
      this.at(record.untilS, async () => {
        this.#isUpset = false;
        await action();
      });
    };
    const setClock = () => {
      Object.assign(this.#clock, { errorS: 0, isSet: true });
      // An idle station is ticked seldom here, and a real one often: it must get its look at the time service.
      this.at(this.nowS + 6, () => {});
    };
    if (DOWNS.includes(kind)) {
      await this.#goDown(kind === 'crash' || kind === 'reboot');
      if (kind === 'damage') this.#damage(salt);
      record.upS = this.nowS + forS;
      if (kind !== 'reboot') return end(forS, () => this.#start());
      // A Pi comes back with the time of its shutdown, or with none, until the network sets it.
      const errorS = salt % 2 ? -forS : -(this.scenario.startMs / 1000 + this.nowS);
      this.#clock = { errorS, isSet: false, boots: this.#clock.boots + 1 };
      this.at(record.upS, () => this.#start());
      end(forS + 20 + (salt % 200), setClock);
    } else if (kind === 'step') {
      Object.assign(this.#clock, { errorS: byS, isSet: false });
      end(forS, setClock);
    } else if (kind === 'outage') {
      life.isOutputLost = true;
      life.sink.drop();
      life.setOutput({ state: 'lost', reason: 'unplugged' });
      end(forS, () => {
        life.isOutputLost = false;
        life.setOutput({ state: 'up' });
      });
    } else {
      record.untilS = this.nowS;
      this.#edition += 1 + (salt % 2);
      await life.station.reload('the simulation', this.#config());
    }
  }
}

export async function runScenario(scenario, product, direct) {
  const run = new Run(scenario, product);
  try {
    direct?.(run);
    await run.play();
    return run.seen;
  } finally {
    rmSync(run.folder, { recursive: true, force: true });
  }
}
