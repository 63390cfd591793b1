// Tries seeds, and shrinks a scenario that breaks a promise to the least that still breaks it.

import { judge } from './oracle.js';
import { runScenario } from './run.js';
import { makeScenario } from './world.js';
import { makePhoneScenario } from './world-phone.js';

const promiseOf = (finding = '') => finding.split(':')[0];

async function trial(scenario, product) {
  try {
    const seen = await (product.runScenario ?? runScenario)(scenario, product);
    return { seen, findings: [...judge(scenario, seen), ...(seen.findings ?? [])] };
  } catch (error) {
    return { seen: { entries: [], signs: [], notices: [] }, findings: [`crash: ${error.stack}`] };
  }
}

/** Takes away whole stories, then single upsets and deliveries, for as long as the same promise is broken. */
async function shrink(scenario, promise, product) {
  let least = scenario;
  const tryWithout = async (isDropped) => {
    const lists = ['deliveries', 'upsets', 'outages', 'acts'].filter((name) => least[name]?.some(isDropped));
    if (!lists.length) return;
    const smaller = { ...least };
    for (const name of lists) smaller[name] = least[name].filter((each) => !isDropped(each));
    if ((await trial(smaller, product)).findings.some((each) => promiseOf(each) === promise)) least = smaller;
  };
  for (const { id } of scenario.stories) await tryWithout(({ story }) => story === id);
  // A phone's feed loses nothing, so its messages go only with their story.
  const items = least.phone
    ? [...least.outages, ...least.acts, ...least.deliveries.filter(({ counties }) => counties)]
    : least.deliveries;
  for (const item of [...least.upsets, ...items]) await tryWithout((each) => each === item);
  return least;
}

function describe({ seed, withAudio, rule, phone, stories, deliveries, upsets, outages = [] }, { seen, findings }) {
  const events = [
    ...deliveries.map(({ atS, story, index, source, counties, fault = '' }) => {
      const {
        action,
        code,
        counties: all,
        zones,
        sentS,
        untilS,
        endS = untilS,
        threat,
      } = stories[story].messages[index];
      const what = `story ${story} message ${index}, ${action} ${code}${threat ? ' emergency' : ''} (${sentS} to ${endS} s)`;
      return { atS, words: `>> ${source} brings ${what} for ${(counties ?? zones ?? all).slice(-6)} ${fault}` };
    }),
    ...upsets.map(({ atS, kind, forS }) => ({ atS, words: `>> ${kind}, for ${forS} s` })),
    ...outages.map(({ atS, of, untilS }) => ({ atS, words: `>> the ${of} is out of reach until ${untilS} s` })),
    ...seen.notices.map(({ atS, title, body }) => ({ atS, words: `<< ${title} | ${body.split('\n')[0]}` })),
    ...seen.entries
      .filter(({ event, reason }) => !['relay', 'tone'].includes(event) && !reason.includes('codes only'))
      .map(({ atS, event, source = '', code = '', reason }) => ({
        atS,
        words: `${event} ${source} ${code} ${reason.slice(0, 150)}`,
      })),
  ];
  return [
    `Seed ${seed}${withAudio ? ', with audio' : ''}. To run it again: npm run soak -- --seed ${seed} ${phone ? '--phones 1' : withAudio ? '--hours 1' : '--days 2'}`,
    ...findings.slice(0, 5),
    `Shrunk to this, with the rule ${JSON.stringify(rule)}${phone ? ` and the phone ${JSON.stringify(phone)}` : ''}:`,
    ...events.sort((a, b) => a.atS - b.atS).map(({ atS, words }) => `${atS.toFixed(1).padStart(10)} ${words}`),
  ].join('\n');
}

/** Stops at the first failure. Resolves with its report and the promise that it broke, and with what was done. */
export async function simulate({ seed, count, withAudio = false, withPhone = false, product, isShrunk = true }) {
  const totals = { deliveries: 0, upsets: 0, airings: 0, notices: 0 };
  for (let each = seed; each < seed + count; each++) {
    const scenario = withPhone ? makePhoneScenario(each) : makeScenario(each, withAudio);
    const result = await trial(scenario, product);
    if (result.findings.length) {
      const promise = promiseOf(result.findings[0]);
      const least = isShrunk ? await shrink(scenario, promise, product) : scenario;
      return { totals, promise, seed: each, report: describe(least, isShrunk ? await trial(least, product) : result) };
    }
    totals.deliveries += result.seen.deliveries.length;
    totals.notices += result.seen.notices.length;
    totals.upsets += result.seen.upsets.length - 1;
    totals.airings += result.seen.signs.filter(({ header }) => header).length;
  }
  return { totals };
}
