// Unlocks a SIM (3GPP TS 27.007, 8.3) without ever locking it: a refused PIN is not sent again, and the last of the
// SIM's three tries is left for a person.

import { TocsinError } from '../../errors.js';
import type { AtChannel } from './at-channel.js';
import { inTurn, newAttempt, type PinAttempt, readAttempts, wasWith, writeAttempts } from './pin-attempts.js';

export interface SimOptions {
  path: string;
  pin?: string;
  /** Where refused PINs are remembered. Without it, they are remembered until this process ends. */
  pinFile?: string;
}

type Question = [command: string, answer: RegExp];

export const PIN_PATTERN = /^\d{4,8}$/;
const ALL_TRIES = 3;
/** The standard's, Quectel's, SIMCom's, and the SIM's own answer to a VERIFY with no PIN in it. */
const TRIES_LEFT: Question[] = [
  ['AT+CPINR="SIM PIN"', /^\+CPINR: *"?SIM PIN"?, *(\d+)/],
  ['AT+QPINC?', /^\+QPINC: *"SC", *(\d+)/],
  ['AT+SPIC', /^\+SPIC: *(\d+)/],
  ['AT+CSIM=10,"0020000100"', /^\+CSIM: *4, *"?63C(\d)/i],
];
const SIM_NUMBER = ['AT+CCID', 'AT+QCCID', 'AT+CICCID'].map((command): Question => [command, /(\d{18,20})/]);
/** Error 14 is "SIM busy": the SIM never saw the PIN. */
const BUSY = /: *14$|busy/i;

async function ask(channel: AtChannel, questions: Question[]): Promise<string | undefined> {
  for (const [command, answer] of questions) {
    const { lines } = await channel.send(command);
    // A page of a broadcast may come inside an answer, and has long runs of digits too.
    const found = lines.map((line) => line.length < 60 && answer.exec(line)?.[1]).find(Boolean);
    if (found) return found;
  }
  return undefined;
}

/** Why the PIN must not be sent, if it must not. `earlier` are the attempts on this SIM. */
async function objection(pin: string, earlier: PinAttempt[], left: number | undefined, forget: string) {
  for (const attempt of earlier) {
    if (!(await wasWith(attempt, pin))) continue;
    if (attempt.outcome === 'refused')
      return `it was refused, and is not sent again. Correct it; or if it is right, ${forget}`;
    if (left !== ALL_TRIES) return `it got no answer before, and may be wrong. If it is right, ${forget}`;
  }
  if ((left ?? ALL_TRIES - earlier.length) > 1) return undefined;
  return `one more wrong PIN would lock the SIM. Enter the PIN in a phone${left === undefined ? `, and ${forget}` : ''}`;
}

async function sendPin(channel: AtChannel, pin: string, { path, pinFile }: SimOptions): Promise<void> {
  const sim = (await ask(channel, SIM_NUMBER)) ?? null;
  const told = await ask(channel, TRIES_LEFT);
  const left = told === undefined ? undefined : Number(told);
  const failure = (why: string) => new TocsinError(`The PIN does not unlock the SIM in ${path}: ${why}.`);
  // With no record the SIM's own count is the only guard, and so it must be full.
  const unrecorded = (): PinAttempt[] => {
    if (left === ALL_TRIES) return [];
    throw failure(`it is not sent, since ${pinFile} is damaged or cannot be written. Check the disk, and delete it`);
  };
  const all = await readAttempts(pinFile).catch(unrecorded);
  const earlier = all.filter((each) => !each.sim || !sim || each.sim === sim);
  const reason = await objection(pin, earlier, left, pinFile ? `delete ${pinFile}` : 'start again');
  if (reason) throw failure(reason);

  const attempt = await newAttempt(pin, sim);
  // A full count shows that those with no answer cost nothing.
  const kept = all.filter((each) => left !== ALL_TRIES || each.outcome === 'refused' || !earlier.includes(each));
  await writeAttempts(pinFile, [...kept, attempt]).catch(unrecorded);
  const { refusal } = await channel.send(`AT+CPIN="${pin}"`);
  const isBusy = refusal !== undefined && BUSY.test(refusal);
  // Where SIMs cannot be told apart, a refusal may be another modem's, which must not send that PIN again.
  const unlocked = kept.filter((each) => !sim || each.sim !== sim);
  const after = !refusal ? unlocked : isBusy ? kept : [...kept, { ...attempt, outcome: 'refused' as const }];
  await writeAttempts(pinFile, after).catch(() => {});
  if (refusal) throw failure(isBusy ? 'the SIM is busy' : 'it was refused, and is not sent again. Correct it');
}

/** `locked` means that there is no PIN to send. Rejects if there is one, and the SIM stays locked. */
export async function unlockSim(channel: AtChannel, options: SimOptions): Promise<'unlocked' | 'locked' | 'as it was'> {
  const { path, pin } = options;
  const wanted = await ask(channel, [['AT+CPIN?', /^\+CPIN: *"?([\w -]+)/]]);
  if (wanted === 'SIM PUK' && pin)
    throw new TocsinError(`The SIM in ${path} is locked. Enter its unlocking key (PUK) in a phone.`);
  if (wanted !== 'SIM PIN') return 'as it was';
  if (!pin) return 'locked';
  await inTurn(() => sendPin(channel, pin, options));
  return 'unlocked';
}
