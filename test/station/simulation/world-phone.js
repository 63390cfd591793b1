// A scenario for a station with a phone: hazards with zones, open ends, returns and changes of code; a link that fails;
// quiet hours; and an operator. Its feed loses nothing while it can be reached. It shares no code with the station.
//
// A message has the hazard's `beginS` and `endS`, which is Infinity for "until further notice", and its own expiry
// `untilS`. A hazard that returns is a second story with the same VTEC number.

import { HOME, World } from './world.js';

const HOUR_S = 3600;
/** The first county lies in two zones. */
export const ZONES = { OHZ006: HOME[0], OHZ906: HOME[0], OHZ003: HOME[1], OHZ017: '039063', OHZ018: '039147' };
const COUNTY_ZONES = Object.fromEntries(Object.values(ZONES).map((county) => [`OHC${county.slice(3)}`, county]));
export const countyOf = (zone) => ZONES[zone] ?? COUNTY_ZONES[zone];

/** VTEC's name, the SAME code, that of its follow-ups, its name, and how many minutes one lasts. */
const BRIEF = [
  ['TO.W', 'TOR', 'SVS', 'Tornado Warning', 45],
  ['TO.W', 'TOR', 'SVS', 'Tornado Warning', 30],
  ['FF.W', 'FFW', 'FFS', 'Flash Flood Warning', 120],
];
const LONG = [
  ['WS.W', 'WSW', 'WSW', 'Winter Storm Warning', 600],
  ['XH.W', 'NWS', 'NWS', 'Extreme Heat Warning', 480],
  ['TO.A', 'TOA', 'TOA', 'Tornado Watch', 300],
  ['HU.W', 'HUW', 'HUW', 'Hurricane Warning', Infinity],
  ['HU.A', 'HUA', 'HUA', 'Hurricane Watch', Infinity],
];
export const CIVIL_NAMES = { SPW: 'Shelter in Place Warning', EVI: 'Evacuation Immediate' };

const minute = (seconds) => 60 * Math.ceil(seconds / 60);

class PhoneWorld extends World {
  outages = [];
  acts = [];

  publish(message, lateS = this.within(1, 25)) {
    const { story, index, sentS, counties } = message;
    if (!this.isFiltered || counties.some((county) => HOME.includes(county)))
      this.deliveries.push({ story, index, source: 'nws', atS: sentS + lateS });
  }

  /** `segments` are the groups of zones in which it stands, each with its end. Returns when it was last in force. */
  hazard(atS, kind, returnOf) {
    const [vtec, code, followCode, name, minutes] = kind;
    const isBrief = BRIEF.includes(kind);
    const story = this.story({ org: 'WXR', code, name, vtec: returnOf?.vtec });
    story.vtec ??= `KCLE.${vtec}.${String(story.id + 1).padStart(4, '0')}`;
    const all = this.someOf(Object.keys(isBrief ? COUNTY_ZONES : ZONES), 0.7);
    const apart = isBrief ? [] : this.someOf(all, 0.3);
    const beginS = !isBrief && this.chance(0.3) ? minute(atS + this.within(1, 3) * HOUR_S) : atS;
    let segments = [all.filter((zone) => !apart.includes(zone)), apart]
      .filter((zones) => zones.length)
      .map((zones, at) => ({ zones, endS: minute(beginS + (60 * minutes) / (at ? this.random.oneOf([0.5, 2]) : 1)) }));
    const gravity = { threat: 0, isObserved: false };
    let [sentS, overS, lateS, isFirst] = [atS, atS, 0, true];
    const say = (action, { zones, endS }, more) => {
      const lifeS = isBrief ? endS - sentS : this.random.oneOf([4, 8, 20]) * HOUR_S;
      const counties = [...new Set(zones.map(countyOf))];
      const fields = {
        action,
        code: more?.code ?? followCode,
        name,
        zones: [...zones],
        counties,
        beginS,
        endS,
        ...gravity,
      };
      const message = this.say(story, { ...fields, sentS, lifeS, isTwin: !isFirst, ...more });
      [sentS, isFirst] = [message.sentS, false];
      this.publish(message, lateS);
      return message;
    };
    lateS = this.within(1, 25);
    for (const segment of segments) {
      const first = say(returnOf ? 'EXB' : 'NEW', segment, { code });
      if (isBrief && !returnOf) this.broadcast(first, 0.3, ['recovered'], 10);
      sentS += 3;
    }
    for (let count = this.random.below(6); count > 0; count--) {
      sentS += isBrief ? this.within(200, 15 * minutes) : this.within(1800, 5 * HOUR_S);
      overS = Math.max(overS, ...segments.map(({ endS }) => Math.min(endS, sentS)));
      segments = segments.filter(({ endS }) => endS > sentS + 400);
      if (!segments.length) break;
      [lateS, isFirst] = [this.within(1, 25), true];
      const [roll, chosen] = [this.random.next(), this.random.oneOf(segments)];
      const others = segments.filter((each) => each !== chosen);
      if (roll < 0.15 && isBrief) gravity.threat = 2;
      else if (roll < 0.3 && code === 'TOR') gravity.isObserved = true;
      if (roll < 0.4) say('CON', chosen);
      else if (roll < 0.6 && chosen.endS < Infinity) {
        // Some come at the last moment.
        if (!others.length && this.chance(0.4)) sentS = chosen.endS - this.within(130, 300);
        chosen.endS += minute(30 * minutes);
        say('EXT', chosen, { code });
      } else if (roll < 0.7 && !others.length && chosen.endS < Infinity) {
        sentS = Math.max(sentS, chosen.endS - 900);
        say('EXP', chosen, { isEnd: true, closes: chosen.zones.map(countyOf) });
        break;
      } else {
        const ended = chosen.zones.splice(this.chance(0.5) ? 0 : -1);
        segments = segments.filter(({ zones }) => zones.length);
        const going = segments.flatMap(({ zones }) => zones.map(countyOf));
        const closes = ended.map(countyOf).filter((county) => !going.includes(county));
        say(
          name.endsWith('Watch') && this.chance(0.4) ? 'UPG' : 'CAN',
          { ...chosen, zones: ended },
          { isEnd: true, closes },
        );
        if (chosen.zones.length) say('CON', chosen);
      }
      for (const other of others) say('CON', other);
    }
    overS = Math.max(overS, sentS, ...segments.map(({ endS }) => endS));
    const isOver = overS + 2 * HOUR_S < this.lengthS - 14 * HOUR_S;
    if (!returnOf && all.length && isOver && this.chance(0.4))
      this.hazard(overS + this.within(900, 2 * HOUR_S), kind, story);
  }

  order(atS) {
    const story = this.story({ org: 'CIV', code: 'SPW' });
    const common = { counties: this.counties(), lifeS: 2 * HOUR_S };
    const say = (action, code, afterS, more) => {
      const sentS = (story.messages.at(-1)?.sentS ?? atS) + afterS;
      this.publish(this.say(story, { ...common, action, code, name: CIVIL_NAMES[code], sentS, ...more }));
    };
    say('Alert', 'SPW', 0);
    if (this.chance(0.7)) say('Update', 'EVI', this.within(200, 3000));
    if (this.chance(0.5)) say('Cancel', story.messages.at(-1).code, this.within(200, 3000), { isEnd: true });
  }
}

export function makePhoneScenario(seed) {
  const world = new PhoneWorld(seed, false);
  const { random, startMs } = world;
  world.lengthS = 36 * HOUR_S;
  world.isFiltered = world.chance(0.5);
  const fromS = world.within(100, 12 * HOUR_S);
  for (let count = world.within(1, 4); count > 0; count--)
    world.hazard(fromS + world.within(0, 4000), random.oneOf(BRIEF));
  for (let count = world.within(1, 3); count > 0; count--)
    world.hazard(world.within(100, 14 * HOUR_S), random.oneOf(LONG));
  if (world.chance(0.6)) world.order(fromS + world.within(0, 4000));
  // Trouble comes where it matters: about the time of a message, or of an end.
  const moments = world.stories.flatMap(({ messages }) =>
    messages.flatMap(({ sentS, endS = sentS }) => [sentS, Math.min(endS, sentS + HOUR_S)]),
  );
  const when = () =>
    Math.min(Math.max(10, (random.oneOf(moments) ?? 0) + world.within(-600, 60)), world.lengthS - 8 * HOUR_S);
  for (let count = random.below(4); count > 0; count--) world.upset(when());
  for (let count = random.below(5); count > 0; count--) {
    const [atS, forS] = [when(), world.chance(0.7) ? world.within(60, 2400) : world.within(2400, 7 * HOUR_S)];
    for (const of of random.oneOf([['phone'], ['phone'], ['feed'], ['phone', 'feed']]))
      world.outages.push({ of, atS, untilS: atS + forS });
  }
  // A link may fail between a warning's arrival and its notice, and stay down until it has been cancelled.
  const cancel = random.oneOf(world.stories.flatMap(({ messages }) => messages.filter(({ isEnd }) => isEnd)));
  if (cancel && world.chance(0.3)) {
    const [{ sentS }] = world.stories[cancel.story].messages;
    const untilS = cancel.sentS + world.within(100, 600);
    world.outages.push({ of: 'phone', atS: sentS - 1, untilS }, { of: 'feed', atS: sentS + 60, untilS });
  }
  for (let count = random.below(3); count > 0; count--) {
    const { atS = 0 } = random.oneOf(world.deliveries) ?? {};
    world.acts.push({ kind: random.oneOf(['hold', 'abort', 'abort']), atS: atS + world.within(1, 8) });
  }
  const quietFromS = world.chance(0.5) ? HOUR_S * world.within(2, 14) : undefined;
  const phone = {
    allClear: world.chance(0.8),
    quietS: quietFromS && [quietFromS, quietFromS + HOUR_S * world.within(1, 8)],
  };
  const rule = { events: ['*'], delayS: world.chance(0.4) ? world.within(20, 150) : 0 };
  const { stories, deliveries, outages, acts, lengthS } = world;
  const inOrder = (items) => items.sort((a, b) => a.atS - b.atS);
  const upsets = inOrder(world.upsets.filter(({ kind }) => kind !== 'damage'));
  return {
    seed,
    withAudio: false,
    startMs,
    lengthS,
    rule,
    phone,
    stories,
    deliveries: inOrder(deliveries),
    upsets,
    outages,
    acts,
  };
}
