// Opens serial ports. A port admits one opener, and a raw port both speaks and listens while its RTS keys a relay, so
// all users of a path share one connection.

import { realpathSync, statSync } from 'node:fs';
import type { SerialPort } from 'serialport';
import { TocsinError } from '../../errors.js';
import { reasonOf } from '../device.js';
import type { SerialPortOptions } from './serial.js';

export type ControlLine = 'rts' | 'dtr';

/** One user's hold on a port. Each failure is a TocsinError. */
export interface Port {
  /** Resolves when the system has taken the bytes. */
  write(bytes: Uint8Array | string): Promise<void>;
  setLine(line: ControlLine, on: boolean): Promise<void>;
  /** Aborts, with the reason, when the port is unplugged or the user's own signal aborts. */
  lost: AbortSignal;
  /** Never rejects. */
  release(): Promise<void>;
}

interface User {
  baudRate?: number;
  onData?(bytes: Buffer): void;
  onLost(error: Error): void;
}

const PROBE_MS = 500;
const REMEDIES: [RegExp, string][] = [
  [/no such file|not found/i, 'there is no such port. Check its cable, and its name in tocsin devices'],
  [/denied|not permitted/i, 'permission is denied. Add this user to the dialout group'],
  [/lock|busy/i, 'another program is using it. Stop that program, which is often ModemManager or gpsd'],
  [/ioctl|directory/i, 'it is not a serial port. Check its name in tocsin devices'],
];

const connections = new Map<string, Connection>();

export interface RelayLine {
  path: string;
  line: ControlLine;
  /** Set when the adapter has failed to set a line. Each opening would key the relay, so nobody may open it again. */
  refusal?: { adapter: string | undefined; error: TocsinError };
}

/** Lines that key relays. Opening a port raises them, so whoever opens it first drops them at once. */
export const relayLines = new Set<RelayLine>();

function keyOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    // Opening it will say what is wrong.
    return path;
  }
}

/** Differs for each adapter that is plugged in, since each gets a new device node. */
function adapterAt(path: string): string | undefined {
  try {
    const { ino, ctimeMs } = statSync(path);
    return `${ino}@${ctimeMs}`;
  } catch {
    return undefined;
  }
}

const promised = (start: (done: (error?: Error | null) => void) => unknown) =>
  new Promise<void>((resolve, reject) => start((error) => (error ? reject(error) : resolve())));

class Connection {
  readonly users = new Set<User>();
  readonly opened: Promise<SerialPort>;
  /** Both are on when a port opens, and some boards need them so. */
  readonly #lines = { rts: true, dtr: true };
  /** The latest change of the lines. The library makes each on another thread, so they could pass one another. */
  #setting: Promise<unknown> = Promise.resolve();
  closed: Promise<void> | undefined;
  #adapter: string | undefined;
  #probe: NodeJS.Timeout | undefined;

  constructor(
    readonly key: string,
    readonly options: SerialPortOptions,
    earlier: Connection | undefined,
  ) {
    this.opened = this.#open(earlier);
  }

  close(): Promise<void> {
    const close = async () => {
      const port = await this.opened.catch(() => undefined);
      clearInterval(this.#probe);
      if (port?.isOpen) await promised((done) => port.close(done)).catch(() => {});
      if (connections.get(this.key) === this) connections.delete(this.key);
    };
    this.closed ??= close();
    return this.closed;
  }

  setLine(port: SerialPort, line: ControlLine, on: boolean): Promise<void> {
    this.#lines[line] = on;
    const set = this.#setting.then(() => this.#applyLines(port, line));
    this.#setting = set.catch(() => {});
    return set;
  }

  #relays(): RelayLine[] {
    return [...relayLines].filter((relay) => keyOf(relay.path) === this.key);
  }

  #closedError(): TocsinError {
    return new TocsinError(`${this.options.path} has closed. Check its cable.`);
  }

  /** If this fails, closing the port is the only way left to release a relay, and so it closes the port. */
  async #applyLines(port: SerialPort, line: ControlLine): Promise<void> {
    if (!port.isOpen) throw this.#closedError();
    try {
      await promised((done) => port.set({ ...this.#lines }, done));
    } catch (failure) {
      if (!port.isOpen) throw this.#closedError();
      const cause = reasonOf(failure).replace(/^Error: |, cannot set$/g, '');
      const error = new TocsinError(
        `${this.options.path} cannot set ${line.toUpperCase()} (${cause}), so it is kept closed, to hold the relay off. ` +
          'Plug in another adapter (one with a CH343 or CH347 chip will not do), or put the relay on GPIO.',
      );
      for (const relay of this.#relays()) relay.refusal = { adapter: this.#adapter, error };
      // The kernel would keep the lines up until it had sent what is waiting.
      await promised((done) => (port.isOpen ? port.flush(done) : done())).catch(() => {});
      const closed = promised((done) => port.close(done)).catch(() => {});
      for (const user of this.users) user.onLost(error);
      await closed;
      throw error;
    }
  }

  async #open(earlier: Connection | undefined): Promise<SerialPort> {
    const { path, baudRate } = this.options;
    await earlier?.closed;
    const { SerialPort } = await import('serialport');
    this.#adapter = adapterAt(path);
    const refusal = this.#relays().find(({ refusal }) => refusal && refusal.adapter === this.#adapter)?.refusal;
    if (refusal) throw refusal.error;
    // With hupcl the kernel drops RTS and DTR when this process dies, however it dies.
    const port = new SerialPort({ path, baudRate, hupcl: true, autoOpen: false });
    await promised((done) => port.open(done)).catch((error) => {
      const cause = reasonOf(error).replace(path, '');
      throw new TocsinError(`Cannot open ${path}: ${REMEDIES.find(([sign]) => sign.test(cause))?.[1] ?? cause}.`);
    });
    const lose = () => {
      this.close();
      for (const user of this.users) user.onLost(this.#closedError());
    };
    port.on('error', lose).on('close', lose);
    const relays = this.#relays();
    for (const { line } of relays) this.#lines[line] = false;
    if (relays[0]) await this.#applyLines(port, relays[0].line);
    // Even a port that is only written to is read, so that its loss is known before an alert needs it.
    port.on('data', (bytes) => {
      for (const user of this.users) user.onData?.(bytes);
    });
    // When a port goes between two reads, the library spins on empty reads and reports nothing.
    if (process.platform === 'linux') this.#probe = setInterval(() => port.port?.getBaudRate().catch(lose), PROBE_MS);
    return port;
  }
}

function connectionTo(options: SerialPortOptions): Connection {
  const key = keyOf(options.path);
  const known = connections.get(key);
  const connection = known && !known.closed ? known : new Connection(key, options, known);
  connections.set(key, connection);
  return connection;
}

/** With no `baudRate`, the user takes the port at whatever rate it has, and leaves the choice to others. */
export async function openPort(
  { path, baudRate }: Pick<SerialPortOptions, 'path'> & Partial<SerialPortOptions>,
  signal: AbortSignal,
  onData?: (bytes: Buffer) => void,
): Promise<Port> {
  const connection = connectionTo({ path, baudRate: baudRate ?? 9600 });
  const gone = new AbortController();
  const user: User = { baudRate, onData, onLost: (error) => gone.abort(error) };
  const forward = () => gone.abort(signal.reason);
  if (signal.aborted) forward();
  signal.addEventListener('abort', forward);
  const others = [...connection.users];
  connection.users.add(user);
  const release = async () => {
    signal.removeEventListener('abort', forward);
    gone.abort(new TocsinError(`${path} has been closed.`));
    if (connection.users.delete(user) && !connection.users.size) await connection.close();
  };
  // The library leaves a write to a closed port waiting for it to open again.
  const attempt = (work: Promise<void>, failure: string) =>
    new Promise<void>((resolve, reject) => {
      const abandon = () => reject(gone.signal.reason);
      if (gone.signal.aborted) abandon();
      gone.signal.addEventListener('abort', abandon);
      work
        .then(resolve, () => reject(new TocsinError(`${path} ${failure}`)))
        .finally(() => gone.signal.removeEventListener('abort', abandon));
    });
  try {
    const port = await connection.opened;
    const taken = others.find((other) => baudRate && other.baudRate && other.baudRate !== baudRate)?.baudRate;
    if (taken) throw new TocsinError(`${path} is also used at ${taken} baud. Give one rate for one port.`);
    if (baudRate && baudRate !== port.baudRate) {
      await attempt(
        promised((done) => port.update({ baudRate }, done)),
        `cannot run at ${baudRate} baud.`,
      );
    }
    return {
      lost: gone.signal,
      release,
      write: (bytes) =>
        attempt(
          promised((done) => port.write(bytes, done)),
          'has closed. Check its cable.',
        ),
      // Whatever `lost` says: a line is still made safe after its user's signal has aborted.
      setLine: (line, on) => connection.setLine(port, line, on),
    };
  } catch (error) {
    await release();
    throw error;
  }
}
