// The far end of a station's link: the weather service's feed and a notice service, each of which may be out of reach.

const POLL_S = 25;
const RETRY_S = 60;
const FIRST_POLL_S = 3;

export class Link {
  #published = [];
  /** The running station's feed, and what it has been given. */
  #feed;

  /** `hand(delivery)` gives a message to the station. */
  constructor(run, hand) {
    Object.assign(this, { run, hand });
  }

  #isOut = (of) =>
    this.run.scenario.outages.some(
      (each) => each.of === of && each.atS <= this.run.nowS && this.run.nowS < each.untilS,
    );

  settings({ allClear, quietS }) {
    // The station is five hours behind UTC.
    const clock = (atS) => new Date(this.run.scenario.startMs + (atS - 18_000) * 1000).toISOString().slice(11, 16);
    const quiet = quietS ? `quiet_hours = { from = "${clock(quietS[0])}", to = "${clock(quietS[1])}" }` : '';
    return `[[notify]]\nservice = "ntfy"\nurl = "http://127.0.0.1:1/t"\nalarms = true\nall_clear = ${allClear}\n${quiet}`;
  }

  sendNotice = async (_, notice) => {
    if (this.#isOut('phone')) return { ok: false, reason: 'down' };
    this.run.seen.notices.push({ ...notice, atS: this.run.nowS });
    return { ok: true };
  };

  startFeed(options) {
    const feed = { options, given: new Set(), dueS: this.run.nowS + FIRST_POLL_S };
    this.#feed = feed;
    this.run.at(feed.dueS, () => {});
    return {
      pollNow: async () => this.#poll(feed),
      stop: async () => {
        if (this.#feed === feed) this.#feed = undefined;
      },
    };
  }

  publish(delivery) {
    this.#published.push(delivery);
    if (this.#feed?.hasPolled) this.#feed.dueS = 0;
  }

  tick() {
    if (this.#feed && this.run.nowS >= this.#feed.dueS) this.#poll(this.#feed);
  }

  /** The list holds each zone's latest message until it expires, and every cancellation. */
  #poll(feed) {
    const { nowS, scenario } = this.run;
    if (feed !== this.#feed) return;
    Object.assign(feed, { dueS: nowS + POLL_S, hasPolled: true });
    if (this.#isOut('feed')) {
      feed.dueS = nowS + RETRY_S;
      return feed.options.onStatus({ state: 'lost', reason: 'no route' });
    }
    const messageOf = ({ story, index }) => scenario.stories[story].messages[index];
    for (const delivery of this.#published.filter((each) => !feed.given.has(each))) {
      const message = messageOf(delivery);
      const later = this.#published
        .map(messageOf)
        .filter((each) => each.story === message.story && each.sentS > message.sentS);
      const isReplaced = later.some(({ zones }) => !zones || zones.some((zone) => message.zones.includes(zone)));
      feed.given.add(delivery);
      if (message.isEnd || (!isReplaced && message.untilS > nowS)) this.hand(delivery);
    }
    feed.options.onPoll();
    feed.options.onStatus({ state: 'up' });
  }
}
