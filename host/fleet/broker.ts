// One connection to an MQTT 5 broker, and the loop that makes another when it fails. Each is a new client with a clean
// session, so nothing piles up inside the library while the broker is away.

import { readFileSync, statSync } from 'node:fs';
import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { createSecureContext, type SecureContextOptions } from 'node:tls';
import { type IPublishPacket, MqttClient } from 'mqtt';
import { decodeText } from '../cap/encoding.js';
import { parseTrustAnchors } from '../cap/trust.js';
import type { FleetConfig } from '../config/fleet.js';
import { hostOf, openSocket, secured } from '../devices/connect.js';
import { withinLimit } from '../devices/http.js';
import { TocsinError } from '../errors.js';
import { MAX_PACKET_BYTES } from './payloads.js';

export type BrokerAccess = Pick<
  FleetConfig,
  'url' | 'username' | 'password' | 'password_file' | 'tls_ca' | 'tls_cert' | 'tls_key'
>;

export interface Retained {
  topic: string;
  payload: string;
  expiryS?: number;
}

export interface Identity {
  clientId: string;
  will?: Retained;
}

export class BrokerError extends TocsinError {
  /** `isRefusal`: waiting will not mend it. */
  constructor(
    message: string,
    readonly isRefusal = false,
  ) {
    super(message);
  }
}

const KEEPALIVE_S = 30;
const CONNECT_TIMEOUT_MS = 15_000;
const MAX_BACK_OFF_MS = 30_000;
/** Longer than any back-off, so that two units that keep displacing each other never seem settled. */
export const SETTLED_MS = 2 * MAX_BACK_OFF_MS;
const MAX_FILE_BYTES = 1 << 20;
const MAX_IN_FLIGHT = 16;

/** MQTT 5.0, 2.4: reason codes. 1 is how an MQTT 3 broker refuses the version. */
const REMEDIES: Record<number, string> = {
  1: 'it does not speak MQTT 5. Use Mosquitto 1.6 or later, or another broker that does',
  132: 'it does not speak MQTT 5. Use Mosquitto 1.6 or later, or another broker that does',
  134: 'it refused the login. Check the username and the password',
  135: 'it refused access. Check the username, the password and its access list',
  142: 'another unit has connected under this name. Give each its own fleet.unit',
  154: 'it does not keep retained messages. Turn them on',
};

function explain(url: string, error: unknown): BrokerError {
  if (error instanceof BrokerError) return error;
  const { code = '', message } = error as { code?: string | number; message?: string };
  const known = typeof code === 'number' && REMEDIES[code];
  if (known) return new BrokerError(`${url}: ${known}.`, code !== 142);
  const cause = String(message || code).slice(0, 160);
  if (/CERT|UNABLE_TO_VERIFY/.test(String(code))) {
    const remedy = 'Check the host name and the clock, and for a private authority give its certificate';
    return new BrokerError(`${url}: a certificate was not accepted (${cause}). ${remedy} (tls_ca, --tls-ca).`, true);
  }
  const remedy = 'Check that the broker is running, and that the port is its own for mqtt:// or mqtts://';
  return new BrokerError(`${url}: ${cause}. ${remedy}.`);
}

function readFile<Value>(path: string | undefined, what: string, read: (bytes: Buffer) => Value): Value | undefined {
  if (path === undefined) return undefined;
  try {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size > MAX_FILE_BYTES) throw new Error('it is no file of under 1 MB');
    return read(readFileSync(path));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw new BrokerError(`${path} cannot be read as ${what} (${code ?? message}). Check the path and the file.`, true);
  }
}

/** Read at each attempt, so that a renewed certificate needs no restart. */
function credentials({ username, password, password_file, tls_ca, tls_cert, tls_key }: BrokerAccess) {
  const asText = (bytes: Buffer) => decodeText(bytes).text;
  const tls: SecureContextOptions = {
    ca: readFile(tls_ca, 'a certificate', (bytes) => parseTrustAnchors(bytes).map(String)),
    cert: readFile(tls_cert, 'a certificate', asText),
    key: readFile(tls_key, 'a key', asText),
  };
  try {
    if (tls.key) createSecureContext(tls);
  } catch {
    throw new BrokerError(`${tls_cert} and ${tls_key} are not a pair. Give PEM files, with no passphrase.`, true);
  }
  const saved = readFile(password_file, 'a password', (bytes) =>
    asText(bytes)
      .trim()
      .split(/[\r\n]/)[0]
      ?.trim(),
  );
  return { username, password: saved ?? password, tls };
}

/** The library's own socket would give each address but the last only 250 ms. */
async function openConnection(access: BrokerAccess, identity: Identity, signal: AbortSignal): Promise<Connection> {
  const { tls, ...login } = credentials(access);
  const url = new URL(access.url);
  const [host, isTls] = [hostOf(url), url.protocol === 'mqtts:' || Boolean(tls.cert && tls.key)];
  const port = Number(url.port) || (url.protocol === 'mqtts:' ? 8883 : 1883);
  const socket = await withinLimit({ timeoutMs: CONNECT_TIMEOUT_MS, signal }, (own) => openSocket({ host, port }, own));
  return new Connection(isTls ? secured(socket, host, tls) : socket, { url: access.url, ...login }, identity);
}

export class Connection {
  /** Aborts, with a BrokerError, when the connection ends. */
  readonly lost: AbortSignal;
  readonly opened: Promise<void>;
  /** How many messages may await acknowledgement (MQTT 5.0, 4.9). */
  maxInFlight = MAX_IN_FLIGHT;
  readonly #client: MqttClient;
  readonly #url: string;
  readonly #losing = new AbortController();
  readonly #waiting = new Set<(error: unknown) => void>();

  constructor(socket: Socket, { url, username, password }: BrokerAccess, { clientId, will }: Identity) {
    this.#url = url;
    this.lost = this.#losing.signal;
    const client = new MqttClient(() => socket, {
      username,
      password,
      clientId,
      protocolVersion: 5,
      keepalive: KEEPALIVE_S,
      connectTimeout: CONNECT_TIMEOUT_MS,
      reconnectPeriod: 0,
      // The cache of encoded numbers costs several megabytes.
      writeCache: false,
      // The broker itself then drops what is larger. Unasked, Mosquitto would queue all but 20 messages, up to a limit.
      properties: { maximumPacketSize: MAX_PACKET_BYTES, receiveMaximum: 0xffff },
      will: will && { topic: will.topic, payload: Buffer.from(will.payload), qos: 1, retain: true },
    });
    this.#client = client;
    // The library passes on only some of a socket's errors, and none about a certificate.
    socket.on('error', (error) => this.drop(error));
    client.on('error', (error) => this.drop(error));
    client.on('disconnect', ({ reasonCode }) => this.drop({ code: reasonCode, message: 'it ended the connection' }));
    client.on('close', () => this.drop(new Error('the connection was closed')));
    this.opened = this.#await((done) =>
      client.once('connect', ({ properties }) => {
        this.maxInFlight = Math.min(MAX_IN_FLIGHT, properties?.receiveMaximum || MAX_IN_FLIGHT);
        done();
      }),
    );
  }

  /** Resolves once the broker has acknowledged them all. */
  async publish(messages: readonly Retained[]): Promise<void> {
    for (let at = 0; at < messages.length; at += this.maxInFlight) {
      const sending = messages.slice(at, at + this.maxInFlight).map(({ topic, payload, expiryS }) => {
        const properties = expiryS ? { messageExpiryInterval: Math.ceil(expiryS) } : {};
        return this.#await((done) => this.#client.publish(topic, payload, { qos: 1, retain: true, properties }, done));
      });
      await Promise.all(sending);
    }
  }

  subscribe(filters: string[]): Promise<void> {
    return this.#await((done) => this.#client.subscribe(filters, { qos: 1 }, done));
  }

  /** A round trip. A broker that works in order has sent all that came before it. */
  ping(): Promise<void> {
    return this.#await((done) => this.#client.unsubscribe('tocsin-ping', () => done()));
  }

  onMessage(listener: (packet: IPublishPacket) => void): void {
    this.#client.on('message', (_topic, _payload, packet) => listener(packet));
  }

  /** Takes leave, so that the will is not published. */
  close(): Promise<void> {
    return this.#await((done) => this.#client.end(false, () => done())).catch(() => {});
  }

  drop(cause: unknown = new Error('the connection was given up')): void {
    if (this.lost.aborted) return;
    this.#losing.abort(explain(this.#url, cause));
    for (const reject of this.#waiting) reject(this.lost.reason);
    this.#client.end(true);
    this.#client.stream.destroy();
  }

  #await(start: (done: (error?: unknown) => void) => void): Promise<void> {
    return new Promise((resolve, reject) => {
      this.lost.throwIfAborted();
      this.#waiting.add(reject);
      start((error) => {
        this.#waiting.delete(reject);
        if (error) reject(explain(this.#url, error));
        else resolve();
      });
    });
  }
}

export interface Link {
  /** Runs for as long as the connection is wanted. To return is to end the link. */
  use(connection: Connection): Promise<void>;
  /** `failures` counts since a connection last settled. To throw is to end the link. */
  onFailure(error: BrokerError, failures: number): void;
  /** Ends a wait or an attempt. Once connected, `use` must heed it. */
  signal: AbortSignal;
}

export async function keepConnected(access: BrokerAccess, identity: Identity, link: Link): Promise<void> {
  const { signal } = link;
  for (let failures = 0; !signal.aborted; ) {
    let connection: Connection | undefined;
    const giveUp = () => connection?.drop();
    const startedMs = performance.now();
    try {
      connection = await openConnection(access, identity, signal);
      signal.addEventListener('abort', giveUp);
      await connection.opened.finally(() => signal.removeEventListener('abort', giveUp));
      return await link.use(connection);
    } catch (error) {
      if (signal.aborted) return;
      failures = performance.now() - startedMs > SETTLED_MS ? 1 : failures + 1;
      link.onFailure(explain(access.url, error), failures);
    } finally {
      giveUp();
    }
    // At random, so that a fleet does not return to its broker all at once.
    const waitMs = Math.min(500 * 2 ** failures, MAX_BACK_OFF_MS) * (0.5 + Math.random() / 2);
    await sleep(waitMs, undefined, { signal }).catch(() => {});
  }
}
