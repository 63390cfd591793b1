// A second unit for the simulation. A hilltop has some of the sources and no output, the house has the rest, and each
// feeds the other over a link that fails. To the run they are one station, and the oracle holds the house to all of its
// promises as if it had heard each message itself, at the first poll that could have brought it.

import { setImmediate as turn } from 'node:timers/promises';
import { Random } from '../../support/random.js';
import { runScenario } from './run.js';
import { FEEDS, MONITORS } from './world.js';

const HILLTOP_ID = 'HILLTOP';
/** What a unit passes on for so long after it comes, whatever its clock says. */
const FRESH_S = 600;
const nothing = async () => {};

function makeLink({ seed, withAudio, deliveries }) {
  const random = new Random(seed + 7e6);
  const remote = [...MONITORS, ...FEEDS].filter(() => random.below(3));
  // With audio, a cut would also change what is heard on air.
  const cuts = Array.from({ length: withAudio || !deliveries.length ? 0 : random.below(4) }, () => {
    const atS = random.oneOf(deliveries).atS - random.below(60);
    return { atS, untilS: atS + random.oneOf([30, 200, 900, 3000]) };
  });
  return { remote, cuts, polls: [], entries: [] };
}

function pairedStation(product, link, runOf) {
  const [peer] = product.parseConfig(
    '[station]\nid = "X"\nlocations = ["039173"]\n[[feed]]\nname = "peer"\nkind = "tocsin"\nurls = ["http://peer.invalid"]',
    'tocsin.toml',
  ).feed;
  const split = (config) =>
    [false, true].map((isHilltop) => {
      const own = (sources) => sources.filter(({ name }) => link.remote.includes(name) === isHilltop);
      const sources = { monitor: own(config.monitor), feed: [...own(config.feed), peer] };
      if (!isHilltop) return { ...config, ...sources };
      const station = { ...config.station, id: HILLTOP_ID, state_dir: `${config.station.state_dir}/hilltop` };
      return { ...config, ...sources, station, output: undefined, relay: [], serial_output: [], notify: [] };
    });

  return class Pair {
    #readings = [];
    #polling;
    #polledState;

    constructor({ config, devices }) {
      this.units = split(config).map((each, place) => {
        const startFeed = (source, options) => {
          if (source.kind !== 'tocsin') return devices.startFeed(source, options);
          this.#readings[place] = { ...source, ...options };
          return { stop: nothing, pollNow: nothing };
        };
        return new product.Station({ config: each, configFile: '', devices: { ...devices, startFeed } });
      });
      [this.house, this.hilltop] = this.units;
      for (const [place, unit] of this.units.entries())
        unit.on('entry', (entry) => this.isStopping || link.entries.push({ ...entry, place, atS: runOf().nowS }));
    }

    on = (name, listener) => this.house.on(name, listener);

    get pending() {
      return this.#polling ?? this.house.pending ?? this.hilltop.pending;
    }

    get activity() {
      return this.house.activity;
    }

    async start() {
      for (const unit of this.units) await unit.start();
      await this.#poll();
    }

    async stop() {
      await this.#polling;
      this.isStopping = true;
      for (const unit of this.units) await unit.stop();
    }

    async reload(by, config) {
      for (const [place, each] of split(config).entries()) await this.units[place].reload(by, each);
    }

    tick() {
      for (const unit of this.units) unit.tick();
      this.#polling ??= this.#poll().finally(() => {
        this.#polling = undefined;
      });
    }

    async #poll() {
      const { nowS, scenario } = runOf();
      const isCut = link.cuts.some(({ atS, untilS }) => nowS >= atS && nowS < untilS);
      if (scenario.withAudio) await turn();
      // Most polls could bring nothing, and would only slow the run.
      const state = `${link.entries.length} ${isCut} ${Math.floor(nowS / 300)}`;
      if (state === this.#polledState) return;
      this.#polledState = state;
      let isBusy = false;
      for (const [place, { reading, onStatus }] of this.#readings.entries()) {
        let isDeaf = false;
        const ask = async (question) => {
          if (isCut) throw new Error('the link is down');
          isBusy ||= Boolean(question.ids);
          const answer = this.units[1 - place].answerUnit(question);
          isDeaf ||= answer.hops === null;
          return JSON.parse(JSON.stringify(answer));
        };
        const reason = await reading
          .read(ask, 'the simulation')
          .catch((error) => (isCut || isDeaf ? error.message : Promise.reject(error)));
        onStatus(reason ? { state: 'lost', reason } : { state: 'up' });
      }
      if (isBusy) for (const unit of this.units) unit.tick();
      if (!isCut) link.polls.push({ atS: nowS, pair: this, isInDoubt: this.hilltop.status().clockInDoubt });
    }
  };
}

/** When the house had its chance of each of the hilltop's deliveries. */
function asPolled(deliveries, { remote, polls }) {
  return deliveries.flatMap((each) => {
    if (!remote.includes(each.source)) return each;
    const { pair } = polls.findLast(({ atS }) => atS <= each.atS);
    const poll = polls.find(
      ({ atS, isInDoubt, ...rest }) =>
        atS >= each.atS && (!isInDoubt || (rest.pair === pair && atS < each.atS + FRESH_S)),
    );
    return poll ? { ...each, atS: poll.atS, doneS: Math.max(poll.atS, each.doneS) } : [];
  });
}

/** No unit takes back a header of its own, or any message more often than the other had it at first hand. */
function loopsIn({ entries }, upsets) {
  const keyOf = ({ header, detail }) => detail.capId?.identifier ?? header;
  // Damage may cost a unit its memory of what it has had.
  const untilS = upsets.find(({ kind }) => kind === 'damage')?.atS ?? Infinity;
  const received = entries.filter(({ event, atS }) => event === 'received' && atS < untilS);
  return received.flatMap((entry) => {
    if (entry.source !== 'peer') return [];
    const copies = received.filter((each) => keyOf(each) === keyOf(entry));
    const given = copies.filter(({ place, source }) => place !== entry.place && source !== 'peer').length;
    const taken = copies.filter(({ place, source }) => place === entry.place && source === 'peer').length;
    return taken > given
      ? `loop: at ${entry.atS} s, unit ${entry.place} took ${keyOf(entry)} ${taken} times of ${given}`
      : [];
  });
}

/** A product for `simulate`. */
export function inPairs(product) {
  return {
    ...product,
    async runScenario(scenario) {
      const link = makeLink(scenario);
      let run;
      const Station = pairedStation(product, link, () => run);
      const seen = await runScenario(scenario, { ...product, Station }, (started) => {
        run = started;
        for (const { untilS } of link.cuts) run.at(untilS, nothing);
      });
      const faults = link.entries.filter(({ event, source }) => event === 'alarm' && source === 'internal');
      return {
        ...seen,
        deliveries: scenario.withAudio
          ? seen.deliveries
          : asPolled(seen.deliveries, link).sort((a, b) => a.atS - b.atS),
        findings: [...loopsIn(link, seen.upsets), ...faults.map(({ reason }) => `internal: ${reason}`)],
      };
    },
  };
}
