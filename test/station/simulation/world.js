// Makes a scenario from a seed: what the senders say, how each source delivers it, and what befalls the station.
// It shares no code with the station. Times are seconds from the scenario's start.
//
//   story      one hazard, as its sender knows it, with its messages
//   delivery   one message reaching one source
//   upset      a restart, a reload, a clock fault, damage, or the loss of the output

import { Random } from '../../support/random.js';

export const HOME = ['039173', '039095'];
export const MONITORS = ['lp1', 'lp2', 'nwr'];
export const FEEDS = ['nws', 'ipaws'];
const NEAR = ['039063', '039147', '039051', '039069'];
const FAR = Array.from({ length: 36 }, (_, n) => `026${String(2 * n + 1).padStart(3, '0')}`);

/** VTEC's name, the SAME code, that of its follow-ups, and how many minutes one lasts. */
const WEATHER = [
  ['TO.W', 'TOR', 'SVS', 45],
  ['TO.W', 'TOR', 'SVS', 30],
  ['SV.W', 'SVR', 'SVS', 45],
  ['FF.W', 'FFW', 'FFS', 180],
  ['TO.A', 'TOA', 'TOA', 360],
  ['FA.A', 'FFA', 'FFA', 720],
];
const RULES = [['*'], ['TOR', 'SVR', 'FFW', 'TOA', 'CEM', 'RWT'], ['TOR', 'FFA', 'EVI']];

const pad = (number, width) => String(number).padStart(width, '0');

function durationOf(seconds) {
  const step = seconds <= 2700 ? 15 : 30;
  const minutes = Math.max(15, Math.ceil(seconds / 60 / step) * step);
  return pad(Math.floor(minutes / 60), 2) + pad(minutes % 60, 2);
}

function issuedOf(timeMs) {
  const time = new Date(timeMs);
  const day = Math.floor((timeMs - Date.UTC(time.getUTCFullYear(), 0, 0)) / 86_400_000);
  return pad(day, 3) + pad(time.getUTCHours(), 2) + pad(time.getUTCMinutes(), 2);
}

export const headerOf = ({ org, code, duration, issued }, counties, sender) =>
  `ZCZC-${org}-${code}-${counties.join('-')}+${duration}-${issued}-${sender.toUpperCase().padEnd(8)}-`;

export class World {
  stories = [];
  deliveries = [];
  upsets = [];
  #minutes = new Set();

  constructor(seed, withAudio) {
    this.random = new Random(seed * 2 + withAudio);
    this.withAudio = withAudio;
    // Some run across the New Year, where a header's day of the year starts again.
    this.startMs = this.chance(0.1) ? Date.UTC(2026, 11, 31, 23, 30) : Date.UTC(2026, 2 + this.random.below(8), 8, 18);
    this.lengthS = withAudio ? 3600 : 2 * 86_400;
  }

  chance = (probability) => this.random.next() < probability;
  within = (low, high) => Math.round(this.random.between(low, high));
  someOf = (items, probability) => items.filter(() => this.chance(probability));

  counties() {
    const counties = [...this.someOf(NEAR, 0.4), ...this.someOf(HOME, 0.55)];
    return counties.length ? counties : [NEAR[0]];
  }

  story(fields) {
    const story = { id: this.stories.length, messages: [], ...fields };
    this.stories.push(story);
    return story;
  }

  /** No one could tell apart the headers of two alerts with one code and one minute, so each gets its own. */
  say(story, { sentS, lifeS, untilS, isTwin, ...fields }) {
    const keyAt = (atS) => `${fields.code} ${Math.floor(atS / 60)}`;
    while (!isTwin && this.#minutes.has(keyAt(sentS))) sentS += 60;
    this.#minutes.add(keyAt(sentS));
    untilS = Math.max(untilS ?? sentS + lifeS, sentS + 120);
    const times = {
      sentS,
      untilS,
      issued: issuedOf(this.startMs + sentS * 1000),
      duration: durationOf(untilS - sentS),
    };
    const message = { story: story.id, index: story.messages.length, org: story.org, threat: 0, ...times, ...fields };
    story.messages.push(message);
    return message;
  }

  lateness = (usualS) => (this.chance(0.15) ? this.within(usualS, 900) : this.within(1, usualS));

  feed({ story, index, sentS }, probability, sources = FEEDS) {
    for (const source of this.someOf(sources, probability))
      this.deliveries.push({ story, index, source, atS: sentS + this.lateness(40) });
  }

  broadcast(
    message,
    probability,
    faults = ['recovered', 'lost EOM', 'mutes', 'quiet', 'third burst', 'long'],
    mostLateS,
  ) {
    const { story, index, sentS } = message;
    const own = message.counties.filter((code) => !FAR.includes(code));
    const isStormy = this.chance(0.12);
    for (const source of this.someOf(MONITORS, probability)) {
      // A weather transmitter sends only the counties that it covers.
      const counties = source === 'nwr' && own.length > 1 ? own.filter((code) => code !== NEAR[1]) : own;
      let fault = this.chance(0.35) ? this.random.oneOf(faults) : undefined;
      if (isStormy && faults.includes('recovered')) fault = 'recovered';
      if (!this.withAudio && fault !== 'recovered') fault = undefined;
      const limitS = this.stories[story].code === 'EAN' ? 4 : mostLateS;
      const lateS = limitS ? this.within(1, limitS) : this.lateness(30);
      this.deliveries.push({ story, index, source, atS: sentS + lateS, counties, fault });
    }
  }

  weather(atS, twinOf) {
    const [vtec, code, followCode, minutes] = twinOf?.kind ?? this.random.oneOf(WEATHER);
    const story = this.story({ org: 'WXR', code, kind: [vtec, code, followCode, minutes] });
    story.vtec = `KCLE.${vtec}.${pad(story.id + 1, 4)}`;
    const pace = this.withAudio ? 20 : minutes;
    let counties = twinOf?.messages[0].counties ?? [
      ...(minutes > 300 && this.chance(0.4) ? FAR : []),
      ...this.counties(),
    ];
    let last = this.say(story, { action: 'NEW', code, counties, sentS: atS, lifeS: 60 * minutes, isTwin: twinOf });
    let { untilS, threat } = last;
    for (let count = this.random.below(5); count > 0 && counties.length; count--) {
      const sentS = last.sentS + this.within(61, 20 * pace);
      if (sentS > untilS - 200) break;
      const follow = (action, places, more) =>
        this.say(story, { action, code: followCode, counties: places, sentS, untilS, threat, ...more });
      const roll = this.random.next();
      const fresh = HOME.filter((home) => !story.messages.some((each) => each.counties.includes(home)));
      if (roll < 0.3) last = follow('CON', counties);
      else if (roll < 0.42) {
        threat = 2;
        last = follow('CON', counties);
      } else if (roll < 0.54) {
        untilS += 60 * minutes;
        last = follow('EXT', counties, { code });
      } else if (roll < 0.66 && fresh.length) {
        last = follow('EXA', [fresh[0]], { code });
        counties = [...counties, fresh[0]];
      } else {
        // One product ends it for some counties, and continues it for the rest.
        const ended = roll < 0.85 ? counties.slice(-1) : counties;
        counties = counties.filter((each) => !ended.includes(each));
        last = follow(this.random.oneOf(['CAN', 'CAN', 'EXP', 'UPG']), ended, {
          isEnd: true,
          isTypedAlert: this.chance(0.4),
        });
        if (counties.length) last = follow('CON', counties, { sentS: last.sentS, isTwin: true });
      }
    }
    const hasTwin = !twinOf && this.chance(0.1);
    const feedChance = this.random.oneOf([0, 0.4, 0.8, 0.8]);
    for (const message of story.messages) {
      this.feed(message, twinOf || hasTwin ? 0.8 : feedChance);
      if (!twinOf && !hasTwin && !message.isEnd) this.broadcast(message, message.index ? 0.1 : 0.6);
    }
    if (hasTwin) this.weather(story.messages[0].sentS, story);
  }

  civil(atS) {
    const code = this.random.oneOf(['CEM', 'EVI']);
    const story = this.story({ org: 'CIV', code, isBlocked: this.chance(0.15), hasPause: this.chance(0.5) });
    const common = { code, counties: this.counties(), lifeS: 3600 };
    let last = this.say(story, { ...common, action: 'Alert', sentS: atS });
    if (this.chance(0.4))
      last = this.say(story, { ...common, action: 'Update', sentS: last.sentS + this.within(61, 600) });
    if (this.chance(0.4))
      this.say(story, { ...common, action: 'Cancel', isEnd: true, sentS: last.sentS + this.within(5, 600) });
    for (const message of story.messages) this.feed(message, 0.7);
    if (!story.isBlocked) this.broadcast(story.messages[0], 0.3);
  }

  national(atS, code) {
    const story = this.story({ org: code === 'EAN' || code === 'NPT' ? 'PEP' : 'EAS', code });
    const counties = story.org === 'EAS' ? ['039000'] : code === 'NPT' && this.chance(0.4) ? ['037000'] : ['000000'];
    const message = this.say(story, {
      action: 'Alert',
      code,
      counties,
      sentS: atS,
      lifeS: code === 'RMT' ? 7200 : 1800,
    });
    if (code !== 'RWT') this.feed(message, 0.4, ['ipaws']);
    this.broadcast(message, 0.7, ['lost EOM', 'lost EOM', 'mutes', 'quiet']);
  }

  upset(atS) {
    const kind = this.random.oneOf([
      'stop',
      'crash',
      'crash',
      'reboot',
      'reload',
      'reload',
      'step',
      'damage',
      'outage',
    ]);
    const forS = this.chance(0.7) ? this.within(2, 60) : this.within(60, this.withAudio ? 300 : 3000);
    const byS = this.random.oneOf([-1, 1]) * this.random.oneOf([7200, 40 * 86_400, 50 * 365 * 86_400]);
    this.upsets.push({ kind, atS, forS, byS, salt: this.random.below(1e9) });
  }
}

export function makeScenario(seed, withAudio = false) {
  const world = new World(seed, withAudio);
  const { random, lengthS } = world;
  for (let outbreaks = withAudio ? 1 : 2; outbreaks > 0; outbreaks--) {
    const [fromS, spanS] = withAudio ? [30, 1800] : [world.within(100, lengthS - 50_000), world.within(300, 5000)];
    const when = () => fromS + world.within(0, spanS);
    for (let count = world.within(2, 6); count > 0; count--) world.weather(when());
    if (world.chance(0.6)) world.civil(when());
    for (const code of world.someOf(['EAN', 'NPT', 'RMT', 'RWT'], withAudio ? 0.5 : 0.25)) world.national(when(), code);
    for (let count = random.below(4); count > 0; count--) world.upset(when() + world.within(0, 60));
  }
  const rule = { events: random.oneOf(RULES), delayS: world.chance(0.4) ? world.within(20, withAudio ? 120 : 600) : 0 };
  const { stories, deliveries, upsets, startMs } = world;
  const inOrder = (items) => items.sort((a, b) => a.atS - b.atS);
  return { seed, withAudio, startMs, lengthS, rule, stories, deliveries: inOrder(deliveries), upsets: inOrder(upsets) };
}
