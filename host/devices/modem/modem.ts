// A cellular modem as a source of WEA broadcasts, through the AT commands of 3GPP TS 27.005.
//
//   CR LF "+CBM: " bytes CR LF  hex  CR LF       one page, at any moment, even inside the answer to a command

import { setTimeout as sleep } from 'node:timers/promises';
import { TocsinError } from '../../errors.js';
import type { Running, StatusListener } from '../device.js';
import { type Attempt, keepOpen } from '../input/keep-open.js';
import { AtChannel } from './at-channel.js';

export interface ModemOptions {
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
  { commands: ['ATE0'] },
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
const RESTARTED = /^(RDY|\^SYSSTART|\+CFUN: 1|\+CPIN: READY|(\+QIND: )?SMS (DONE|Ready))$/;
const TICK_MS = 100;

export function startModem(options: ModemOptions): Running {
  const { path, baudRate = 115_200, commands = [], checkMs = 15_000, timeoutMs = 5000, onStatus } = options;

  async function use({ signal, alive }: Attempt): Promise<void> {
    const notice = (text: string) => signal.aborted || options.onNotice?.(text);
    let restarted = false;
    const channel = new AtChannel(timeoutMs, {
      onPdu: (pdu) => signal.aborted || options.onPdu(pdu),
      onDamage: (reason) => notice(`A broadcast from ${path} was damaged. ${reason}`),
      onReport: (line) => (restarted ||= RESTARTED.test(line)),
    });

    async function setUp(): Promise<void> {
      // The first command may join the stump of an earlier one, or be spent on finding the baud rate.
      await channel.send('AT', timeoutMs / 5).catch(() => channel.send('AT'));
      for (const step of SET_UP) {
        let refusal: string | undefined;
        for (const command of step.commands) {
          ({ refusal } = await channel.send(command));
          if (!refusal) break;
        }
        if (refusal && step.purpose) {
          throw new TocsinError(
            `${path} refused ${step.purpose} (${refusal}). Check its SIM, and that it does cell broadcast.`,
          );
        }
      }
      for (const command of commands) {
        const { refusal } = await channel.send(command);
        // The rest of a command may be a SIM's PIN.
        if (refusal) notice(`${path} refused ${command.split('=')[0]} (${refusal}).`);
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
        restarted = false;
        notice(`${path} has restarted, and is being set up again.`);
      }
    } finally {
      await port.release();
    }
  }

  return keepOpen(use, { onStatus, maxRetryMs: 4000 });
}
