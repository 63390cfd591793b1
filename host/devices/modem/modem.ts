// A cellular modem as a source of WEA broadcasts, through the AT commands of 3GPP TS 27.005.
//
//   CR LF "+CBM: " bytes CR LF  hex  CR LF       one page, at any moment, even inside the answer to a command

import { setTimeout as sleep } from 'node:timers/promises';
import { TocsinError } from '../../errors.js';
import type { Running, StatusListener } from '../device.js';
import { type Attempt, keepOpen } from '../input/keep-open.js';
import { AtChannel } from './at-channel.js';
import { directReports } from './report-port.js';
import { type SimOptions, unlockSim } from './sim.js';

export interface ModemOptions extends SimOptions {
  /** The modem's AT port. */
  path: string;
  /** The default is 115200. A USB modem ignores it. */
  baudRate?: number;
  /** Sent at the end of each set-up, such as `AT+QGPS=1` to start a Quectel's GNSS receiver. */
  commands?: string[];
  /** How often the set-up is checked, since a modem can restart unannounced. The default is 15 s. */
  checkMs?: number;
  /** For each command. The default is 5 s. */
  timeoutMs?: number;
  onPdu(pdu: Uint8Array): void;
  /** `up` means that the modem has accepted the set-up, not that it hears a network. */
  onStatus: StatusListener;
  /** Something for the log that is not a loss, such as a damaged page or a restart. */
  onNotice?(text: string): void;
}

/** Each step's commands are tried until one is accepted. A step with no `purpose` may fail. */
const SET_UP: { commands: string[]; purpose?: string }[] = [
  { commands: ['AT+CMGF=0'], purpose: 'PDU mode' },
  // The third value, 2, sends broadcasts straight to the host. Modems differ on what the others may be.
  {
    commands: ['AT+CNMI=2,1,2,0,0', 'AT+CNMI=2,0,2,0,0', 'AT+CNMI=1,0,2,0,0', 'AT+CNMI=3,0,2,0,0'],
    purpose: 'to pass on broadcasts',
  },
  // Qualcomm and Gemalto modems need the old list cleared.
  { commands: ['AT+CSCB=0'] },
  // Every coding scheme, or UCS-2 alerts would be lost. The last form refuses nothing, and so accepts all.
  {
    commands: ['AT+CSCB=0,"4370-4400","0-255"', 'AT+CSCB=0,"4370-4400",""', 'AT+CSCB=0,"4370-4400"', 'AT+CSCB=1,"",""'],
    purpose: 'the WEA channels',
  },
  // Intel XMM modems.
  { commands: ['AT+XCMAS=1'] },
];

/** What Quectel, SIMCom and Cinterion modems print as they start. */
const RESTARTED = /^(RDY|\^SYSSTART|\+CFUN: 1|\+CPIN: (READY|SIM PIN)|(\+QIND: )?SMS (DONE|Ready))$/;
const TICK_MS = 100;
/** A SIM that has just been unlocked is busy for some seconds. This is in command time-outs. */
const SIM_START_TIMEOUTS = 4;
const PIN_COMMAND = /^AT\+CPIN *= *"?(\d+)"? *$/i;
/** Commands that hold a PIN or a PUK, and cost a try if it is wrong. */
const COSTS_A_TRY = /\+(CPIN|CLCK|CPWD) *=/i;

/** Returns the first refusal that matters. */
async function sendSetUp(channel: AtChannel): Promise<string | undefined> {
  for (const step of SET_UP) {
    let refusal: string | undefined;
    for (const command of step.commands) {
      ({ refusal } = await channel.send(command));
      if (!refusal) break;
    }
    if (refusal && step.purpose) return `${step.purpose} (${refusal})`;
  }
  return undefined;
}

export function startModem(options: ModemOptions): Running {
  const { path, baudRate = 115_200, checkMs = 15_000, timeoutMs = 5000, onStatus } = options;
  // A PIN among the commands would come too late, and again at every set-up.
  const pin = options.pin ?? options.commands?.map((command) => PIN_COMMAND.exec(command)?.[1]).find(Boolean);
  let commands = options.commands?.filter((command) => !PIN_COMMAND.test(command)) ?? [];

  async function use({ signal, alive }: Attempt): Promise<void> {
    const notice = (text: string) => signal.aborted || options.onNotice?.(text);
    let restarted = false;
    let simStartsByMs = 0;
    const channel = new AtChannel(timeoutMs, {
      onPdu: (pdu) => signal.aborted || options.onPdu(pdu),
      onDamage: (reason) => notice(`A broadcast from ${path} was damaged. ${reason}`),
      onReport: (line) => (restarted ||= RESTARTED.test(line)),
    });

    async function setUp(): Promise<void> {
      // The first command may join the stump of an earlier one, or be spent on finding the baud rate.
      await channel.send('AT', timeoutMs / 5).catch(() => channel.send('AT'));
      // An echo would repeat the PIN.
      await channel.send('ATE0');
      const sim = await unlockSim(channel, { ...options, pin });
      // The answer about the SIM reads like the report of a restart.
      restarted = false;
      if (!commands.some((command) => /\+QURCCFG/i.test(command))) await directReports(channel, path);
      if (sim === 'unlocked') simStartsByMs = performance.now() + SIM_START_TIMEOUTS * timeoutMs;
      let refused = await sendSetUp(channel);
      for (; refused && performance.now() < simStartsByMs; refused = await sendSetUp(channel))
        await sleep(timeoutMs / 10, undefined, { signal });
      const remedy = sim === 'locked' ? 'Its SIM wants a PIN: give one.' : undefined;
      if (refused)
        throw new TocsinError(
          `${path} refused ${refused}. ${remedy ?? 'Check its SIM, and that it does cell broadcast.'}`,
        );
      if (remedy) notice(`${path} may hear nothing. ${remedy}`);
      await sendCommands();
    }

    async function sendCommands(): Promise<void> {
      for (const command of commands) {
        const { refusal } = await channel.send(command);
        if (!refusal) continue;
        if (COSTS_A_TRY.test(command)) commands = commands.filter((each) => each !== command);
        // The rest of a command may be a secret.
        notice(`${path} refused ${command.split('=')[0]} (${refusal}).`);
      }
    }

    /** The modem's own account of its settings. A change means that it has restarted. */
    const readBack = async () => {
      const lines = [...(await channel.send('AT+CNMI?')).lines, ...(await channel.send('AT+CSCB?')).lines];
      return lines.filter((line) => /^\+(CNMI|CSCB):/.test(line)).join();
    };

    const port = await channel.open({ path, baudRate }, signal);
    try {
      for (;;) {
        await setUp();
        const settings = await readBack();
        alive();
        do {
          for (let waitedMs = 0; waitedMs < checkMs && !restarted; waitedMs += TICK_MS) {
            await sleep(TICK_MS);
            port.lost.throwIfAborted();
          }
        } while (!restarted && (await readBack()) === settings);
        // A SIM that is starting makes the same reports.
        if (performance.now() > simStartsByMs) notice(`${path} has restarted, and is being set up again.`);
      }
    } finally {
      await port.release();
    }
  }

  return keepOpen(use, { onStatus, maxRetryMs: 4000 });
}
