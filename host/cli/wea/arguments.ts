// Parsers for the option values of `tocsin wea`.

import { invalidArgument } from '../arguments.js';

type Position = [lat: number, lon: number];

const DEGREES = String.raw`([+-]?(?:\d+\.?\d*|\.\d+))`;
const POSITION = new RegExp(String.raw`^${DEGREES}\s*[,\s]\s*${DEGREES}$`);

const items = (value: string): string[] => value.split(/[\s,]+/).filter(Boolean);

export function parsePosition(value: string): Position {
  const [, lat, lon] = POSITION.exec(value.trim().replaceAll('−', '-')) ?? [];
  if (Math.abs(Number(lat)) <= 90 && Math.abs(Number(lon)) <= 180) return [Number(lat), Number(lon)];
  return invalidArgument('Give the latitude and then the longitude, in degrees, such as 29.95,-100.2.');
}

export function parsePlace(value: string, earlier: object[] = []): object[] {
  const split = value.lastIndexOf('=');
  if (split < 1) return invalidArgument('Give a name and a position, such as home=29.95,-100.2.');
  return [...earlier, { name: value.slice(0, split), position: parsePosition(value.slice(split + 1)) }];
}

export function parseLanguages(value: string, earlier: string[] = []): string[] {
  const codes = items(value.toLowerCase()).map((tag) => tag.replace(/[-_].*/, ''));
  if (codes.length && codes.every((code) => /^[a-z]{2}$/.test(code))) return [...earlier, ...codes];
  return invalidArgument('Give two-letter language codes, such as en,es.');
}

/** `public-safety` and `publicSafety` are the same option. */
export function parseOptionNames(value: string, earlier: string[] = []): string[] {
  const names = items(value).map((name) => (/[a-z][A-Z]/.test(name) ? name : name.toLowerCase()));
  return [...earlier, ...names.map((name) => name.replace(/[-_]([a-z])/g, (_, letter) => letter.toUpperCase()))];
}

export function parseQuietHours(value: string): { from: string; to: string } {
  const clock = String.raw`((?:[01]?\d|2[0-3]):[0-5]\d)`;
  const [, from, to] = new RegExp(`^${clock} ?- ?${clock}$`).exec(value.trim()) ?? [];
  if (from && to) return { from: from.padStart(5, '0'), to: to.padStart(5, '0') };
  return invalidArgument('Give two times on the 24-hour clock, such as 22:00-07:00.');
}

export function wholeNumberUpTo(max: number): (value: string) => number {
  return (value) =>
    /^(\d+|0x[\da-f]+)$/i.test(value) && Number(value) <= max
      ? Number(value)
      : invalidArgument(`Give a whole number from 0 to ${max}.`);
}

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function parseBaudRate(value: string): number {
  return /^[1-9]\d{1,6}$/.test(value) ? Number(value) : invalidArgument('Give a baud rate, such as 9600.');
}

export function parseHostAndPort(value: string): { host: string; port?: number } {
  const [, name, bracketed, port] = /^(?:([\w.-]+)|\[([\da-f:.]+)\])(?::([1-9]\d*))?$/i.exec(value) ?? [];
  const host = name ?? bracketed;
  if (host && Number(port ?? 0) < 65_536) return { host, port: port ? Number(port) : undefined };
  return invalidArgument('Give a host and perhaps a port, such as localhost or 192.168.1.5:2947.');
}
