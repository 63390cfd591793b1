// Judges what was seen of a station against what its senders meant. It shares no code with the station.
// Each finding begins with the name of the promise that was broken.

import { judgePhone } from './oracle-phone.js';
import { judgeRecord } from './oracle-record.js';
import { judgeSound } from './oracle-sound.js';
import { RATE_HZ } from './senders.js';
import { HOME } from './world.js';

/** With the air free and nothing amiss for this long, an alert has had time to be recorded, polled for and begun. */
const AMPLE_S = 200;
/** From the decision to air to the first burst, and a tick or two. */
const LEAD_S = 3;
const TICK_S = 0.3;
/** An EOM, the tail and the next alert's lead take less. */
const CLOSING_S = 10;
/** The upsets that stop what is on air. */
const CUTS = ['stop', 'crash', 'reboot', 'damage', 'outage'];
const FATES = ['sent', 'interrupted', 'aborted'];

const homesIn = (counties) =>
  HOME.filter((home) => counties.some((code) => code === home || code === '039000' || code === '000000'));
const overlaps = (fromS, untilS) => (upset) => upset.atS <= untilS && upset.untilS >= fromS;

function fieldsOf(header) {
  const [, code, counties, issued] = /^ZCZC-\w+-(\w+)-(.*)\+\d+-(\d+)-/.exec(header);
  return { code, counties: counties.split('-'), issued };
}

/** The seconds of audio that the output took between two times. */
const playedS = (audio, fromS, untilS) =>
  audio.reduce(
    (sum, { atS, length }) => sum + Math.max(0, Math.min(untilS, atS + length / RATE_HZ) - Math.max(fromS, atS)),
    0,
  );

/**
 * Each header on the serial output, with the message that it is of and the time of its EOM. It `isWhole` if the output
 * took all of its header and nothing disturbed it. One that was disturbed after that `mayBeWhole`, unless the journal
 * admits that it was not: the journal can tell against the station, and never for it.
 */
function airingsOf({ stories }, { signs, entries, audio, upsets, acts }) {
  const cuts = [...upsets.filter(({ kind }) => CUTS.includes(kind)), ...acts.filter(({ isOnAir }) => isOnAir)];
  cuts.sort((a, b) => a.atS - b.atS);
  const messages = stories.flatMap((story) => story.messages);
  return signs.flatMap(({ atS, header, text }, place) => {
    if (!header) return [];
    const { code, counties, issued } = fieldsOf(header);
    const [, story, index] = /Message m(\d+)x(\d+)/.exec(text) ?? [];
    const message =
      stories[story]?.messages[index] ??
      messages.find((each) => each.code === code && each.issued === issued && !each.isEnd);
    const [next, following] = signs.slice(place + 1, place + 3);
    const eomS = next && !next.header ? next.atS : undefined;
    const upset = cuts.find((each) => each.atS >= atS - TICK_S && each.atS <= (eomS ?? Infinity));
    const isPreempted = code !== 'EAN' && following?.header?.includes('-EAN-') && following.atS < eomS + 15;
    const headerS = 3 * (1 + (16 + header.length) * 8 * 0.00192);
    const hasHeader = playedS(audio, atS - TICK_S, upset?.atS ?? eomS ?? Infinity) > headerS - TICK_S;
    const isDisturbed = Boolean(upset || isPreempted);
    const isSent = entries.find((each) => each.atS >= atS && FATES.includes(each.event))?.event === 'sent';
    const end = { eomS, isDisturbed, isSent, isWhole: hasHeader && !isDisturbed };
    const mayBeWhole = end.isWhole || (hasHeader && isSent);
    return { atS, header, code, counties, message, isCap: Boolean(story), ...end, mayBeWhole };
  });
}

class Judge {
  findings = [];

  constructor(scenario, seen) {
    Object.assign(this, scenario, seen, { airings: airingsOf(scenario, seen) });
    this.deliveries = seen.deliveries.map((each) => {
      // A header that a restart or a reload fell into may or may not have been heard.
      const breaks = seen.upsets.filter(({ kind }) => kind !== 'step' && kind !== 'outage');
      const isSure = !scenario.withAudio || each.isCap || !breaks.some(overlaps(each.atS - 1, each.doneS));
      const message = scenario.stories[each.story].messages[each.index];
      const isUsable = !(each.isCap && scenario.stories[each.story].isBlocked);
      return { ...each, message, isSure: isSure && isUsable && each.doneS < scenario.lengthS - AMPLE_S, isUsable };
    });
  }

  fault(promise, atS, words) {
    this.findings.push(`${promise}: at ${atS} s, ${words}`);
  }

  /** The station has said that it lost some of its memory in this time. */
  wasDamaged = (fromS, untilS) =>
    this.upsets.some(({ kind, atS }) => kind === 'damage' && atS >= fromS && atS <= untilS) &&
    this.entries.some(({ event, source, atS }) => event === 'alarm' && source === 'damage' && atS >= fromS);

  deliveredBy = (story, atS) => this.deliveries.filter((each) => each.story === story.id && each.atS <= atS);

  /** Whether the station was told that the hazard had ended in a county. */
  endedAt(story, home) {
    const ends = this.deliveries.filter(
      (each) => each.story === story.id && each.message.isEnd && (each.message.closes ?? each.counties).includes(home),
    );
    return ends[0]?.atS ?? Infinity;
  }

  /** Whether anything that the station has had by then ties a header to its hazard. */
  isTied(story, message, counties, atS) {
    const caps = this.deliveredBy(story, atS).filter(({ isCap }) => isCap);
    if (caps.some((each) => each.message === message)) return true;
    return (
      Boolean(story.vtec) &&
      !message.index &&
      caps.some((each) => each.counties.some((code) => counties.includes(code)))
    );
  }

  hadAmpleTime(fromS, untilS) {
    const busy = this.relay.flatMap(({ atS, isClosed }, at) =>
      isClosed ? { atS, untilS: this.relay[at + 1]?.atS ?? Infinity } : [],
    );
    // A second more for the clock's doubt to be noticed as over.
    const troubles = [...this.upsets, ...this.acts].map(({ atS, untilS: endS }) => ({ atS, untilS: endS + 10 }));
    let freeS = fromS;
    for (const { atS, untilS: endS } of [...busy, ...troubles].sort((a, b) => a.atS - b.atS)) {
      if (Math.min(atS, untilS) - freeS > AMPLE_S) return true;
      freeS = Math.max(freeS, endS);
    }
    return untilS - freeS > AMPLE_S;
  }

  isWanted({ message, isCap, story }) {
    const { events } = this.rule;
    if (message.code === 'NWS') return false;
    const codes = isCap ? [message.code, this.stories[story].code] : [message.code];
    return codes.some((code) => ['EAN', 'NPT', 'RMT', ...events].includes(code) || events[0] === '*');
  }

  expiryOf(message, isCap) {
    const minutes = Number(message.duration.slice(0, 2)) * 60 + Number(message.duration.slice(2));
    return isCap
      ? Math.min(message.untilS, (message.endS ?? Infinity) + 60)
      : 60 * (Math.floor(message.sentS / 60) + minutes);
  }

  /** What the operator did to the alerts of a story. */
  actsOn = (story) =>
    this.acts.filter(({ header }) =>
      story.messages.some(({ code, issued }) => header.includes(`-${code}-`) && header.includes(issued)),
    );

  /** Each hazard that the rules want airs, and again when it grows worse, or an alarm names it. */
  nothingLost(story) {
    if (this.actsOn(story).some(({ kind, untilS }) => kind === 'abort' || untilS === Infinity)) return;
    const own = this.deliveries.filter((each) => each.story === story.id);
    const aired = this.airings.filter(({ message, mayBeWhole }) => message?.story === story.id && mayBeWhole);
    const isNamed = this.entries.some(
      ({ event, reason }) =>
        event === 'alarm' &&
        story.messages.some(({ code, issued }) => reason.includes(`-${code}-`) && reason.includes(issued)),
    );
    for (const delivery of own.filter((each) => each.isSure && !each.message.isEnd && this.isWanted(each))) {
      const { message, isCap, doneS, fault, counties, source } = delivery;
      const isEcho = (each) =>
        each.isSure && each.message === message && each.source !== source && `${each.counties}` === `${counties}`;
      const isLone = fault === 'recovered' && (!own.some(isEcho) || this.wasDamaged(0, doneS));
      const expiresS = Math.min(this.expiryOf(message, false), this.expiryOf(message, true));
      const isOutdated = own.some((each) => each.isCap && each.message.sentS > message.sentS && each.atS <= doneS);
      const threat = isCap && !isOutdated ? message.threat : 0;
      for (const home of homesIn(counties)) {
        const endedS = this.endedAt(story, home);
        const covers = (each) =>
          homesIn(each.counties).includes(home) &&
          (each.message.threat >= threat || each.message.sentS > message.sentS);
        if (doneS + 5 > expiresS || aired.some(covers) || this.wasDamaged(doneS, Infinity)) continue;
        const hadTime = this.hadAmpleTime(doneS + this.rule.delayS, Math.min(endedS, expiresS, this.lengthS));
        const isOver =
          endedS < Infinity || Math.max(...story.messages.map(({ untilS }) => untilS)) + 1800 > this.lengthS;
        // One recovered header that a later one confirms is owed from then on, which that delivery checks.
        const isExcused =
          fault === 'recovered' && (isLone || !hadTime || own.some((each) => isEcho(each) && each.atS > delivery.atS));
        if (hadTime && !isExcused)
          this.fault(
            'lost',
            doneS,
            `${source} brought ${name(story, message)} for ${home}, which had ample time and did not air`,
          );
        else if (!isNamed && (!isOver || (hadTime && isLone)))
          this.fault(
            'unnamed',
            doneS,
            `${name(story, message)} from ${source} neither aired in ${home} nor raised an alarm`,
          );
      }
    }
  }

  nothingRepeated(story) {
    // What an operator forwards airs, even if another copy has.
    if (this.actsOn(story).some(({ kind }) => kind === 'hold')) return;
    const whole = this.airings.filter(({ message, mayBeWhole }) => message?.story === story.id && mayBeWhole);
    // What an operator has stopped counts as aired, since a follow-up that adds nothing must not bring it back.
    const stopped = this.actsOn(story).flatMap(({ atS, header }) => {
      const { code, counties, issued } = fieldsOf(header);
      const message = story.messages.find((each) => each.code === code && each.issued === issued && !each.isEnd);
      const isShared = this.stories.filter((each) => this.actsOn(each).some((act) => act.header === header)).length > 1;
      const isLost = this.upsets.some((each) => each.atS >= atS && each.atS < atS + 1);
      return message && !isShared && !isLost ? { atS, header, counties, message, isStopped: true } : [];
    });
    const aired = [...whole, ...stopped].sort((a, b) => a.atS - b.atS);
    for (const [place, airing] of aired.entries()) {
      const { atS, message, counties, header, isStopped } = airing;
      if (isStopped) continue;
      const isKnown = (each) => each.isCap || this.isTied(story, each.message, each.counties, atS - LEAD_S);
      const threatOf = (each) =>
        each.isCap || this.deliveredBy(story, atS - LEAD_S).some((cap) => cap.isCap && cap.message === each.message)
          ? each.message.threat
          : 0;
      const earlier = aired
        .slice(0, place)
        .filter(
          (each) =>
            !this.wasDamaged(each.atS - 1000, atS) && (each.header === header || (isKnown(each) && isKnown(airing))),
        )
        // ECIG 3.8.2: with no VTEC, an Update airs.
        .filter((each) =>
          message.action === 'Update'
            ? each.message === message
            : threatOf(each) >= (airing.isCap ? message.threat : 0),
        );
      // A station that missed an extension, or only heard its header, takes the hazard to have ended and returned.
      const before = this.deliveredBy(story, atS).filter(
        (each) => each.message.sentS < message.sentS && !each.message.isEnd && isKnown(each),
      );
      const hadEnded = (home) =>
        before.every(
          ({ message: old, counties }) => !counties.includes(home) || (old.endS ?? old.untilS - 60) < message.sentS,
        );
      if ((!airing.isCap && message.threat) || (story.vtec && before.length && homesIn(counties).some(hadEnded)))
        continue;
      const isRepeat = homesIn(counties).every((home) => earlier.some((each) => homesIn(each.counties).includes(home)));
      if (isRepeat && earlier.length && !(story.code === 'EAN' && this.withAudio))
        this.fault('repeated', atS, `${name(story, message)} aired as ${header}`);
    }
  }

  onlyWhatIsInForce({ atS, header, message, counties, isCap }) {
    if (!message) return this.fault('wrong', atS, `no one sent ${header}`);
    const story = this.stories[message.story];
    const homes = homesIn(counties);
    if (message.isEnd) this.fault('cancelled', atS, `the cancellation ${name(story, message)} aired`);
    if (!homes.length) this.fault('foreign', atS, `${header} aired`);
    for (const act of this.actsOn(story).filter((each) => each.header.slice(0, -9) === header.slice(0, -9)))
      if (act.atS < atS - LEAD_S && (act.kind === 'abort' || atS < act.untilS))
        this.fault('stopped', atS, `${name(story, message)} aired after the operator's ${act.kind}`);
    if (story.isBlocked) this.fault('blocked', atS, `${name(story, message)} aired`);
    const isKnown = isCap || this.isTied(story, message, counties, atS - LEAD_S);
    const endedS = Math.max(...homes.map((home) => this.endedAt(story, home)));
    if (homes.length && isKnown && endedS < atS - LEAD_S && !this.wasDamaged(0, atS))
      this.fault('cancelled', atS, `${name(story, message)} aired after it had ended`);
    // With its clock wrong, a station knows only that the journal's last entry is past.
    const fault = this.upsets.find(
      (each) => each.kind === 'reboot' && overlaps(atS - this.rule.delayS - 1000, atS)(each),
    );
    const slackS = this.upsets.some(
      (each) => each.kind === 'step' && overlaps(atS - this.rule.delayS - 1000, atS)(each),
    )
      ? this.rule.delayS + 1000
      : LEAD_S;
    if ((fault ? fault.lastEntryS - 1000 : atS - slackS) > this.expiryOf(message, isCap))
      this.fault('expired', atS, `${name(story, message)} aired`);
  }

  closesProperly({ atS, header, eomS, isWhole, mayBeWhole, isDisturbed, isSent }) {
    // The last upset is the run's own end.
    const endsDown = this.upsets.slice(0, -1).some(({ kind, untilS }) => CUTS.includes(kind) && untilS >= this.lengthS);
    if (eomS === undefined && !endsDown) this.fault('no EOM', atS, `${header} had none`);
    if (!isWhole && !isDisturbed) this.fault('cut short', atS, `nothing interrupted ${header}`);
    if (isSent && !mayBeWhole) this.fault('false record', atS, `the journal says that ${header} was sent`);
  }

  /** The relay is closed for an alert, or for an EOM that is owed, and for nothing else. */
  opensRelay() {
    for (const [place, { atS, isClosed }] of this.relay.entries()) {
      if (!isClosed) continue;
      const openedS = this.relay.slice(place).find((each) => !each.isClosed)?.atS ?? Infinity;
      const last = this.signs.findLast((each) => each.atS >= atS && each.atS <= openedS);
      if (!last?.header && openedS > (last?.atS ?? atS) + CLOSING_S)
        this.fault('relay held', atS, `it stayed closed until ${openedS} s`);
    }
  }
}

const name = ({ id, code }, { index, action }) => `story ${id} (${code}), message ${index} (${action})`;

export function judge(scenario, seen) {
  const court = new Judge(scenario, seen);
  for (const story of scenario.stories) {
    court.nothingLost(story);
    court.nothingRepeated(story);
  }
  for (const airing of court.airings) {
    court.onlyWhatIsInForce(airing);
    court.closesProperly(airing);
  }
  court.opensRelay();
  judgeRecord(court);
  for (const { event, source, reason, atS } of seen.entries)
    if (event === 'alarm' && (source === 'internal' || source === 'journal')) court.fault(source, atS, reason);
  if (seen.relay.at(-1)?.isClosed) court.fault('relay held', seen.relay.at(-1).atS, 'it never opened');
  if (scenario.withAudio) judgeSound(court);
  if (scenario.phone) judgePhone(court);
  return court.findings;
}
