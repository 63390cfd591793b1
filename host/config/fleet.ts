// [fleet]: the MQTT broker that this unit reports to.

import type { z } from 'zod';
import { about } from './about.js';
import { between, checkTlsPair, complain, flag, name, type PathField, table, text, whole } from './fields.js';

export const UNIT_NAME = /^[\w-]{1,64}$/;
export const TOPIC_PREFIX = /^(?=.{1,128}$)[\w.-]+(\/[\w.-]+)*$/;
export const BROKER_URL = 'an address with no user or path in it, such as "mqtts://broker.example.org:8883"';

export const isBrokerUrl = (url: string): boolean => /^mqtts?:\/\/[^\s/?#@]+\/?$/i.test(url) && URL.canParse(url);

const prefix = (example: string) => text(`letters, digits, "-" and "/", such as "${example}"`, TOPIC_PREFIX);

export const fleet = (path: PathField) =>
  table({
    url: about(text(BROKER_URL, /^/).refine(isBrokerUrl, BROKER_URL), {
      label: "Broker's address",
      example: 'mqtts://broker.example.org:8883',
      secret: 'maybe',
    }),
    username: about(text('text in quotes').optional(), {
      label: 'User name',
      example: 'wxyz',
      isCommon: true,
      secret: 'maybe',
    }),
    password: about(text('text in quotes').optional(), { label: 'Password', isCommon: true, secret: 'always' }),
    password_file: about(path.optional(), {
      label: 'Password file',
      help: 'A file that holds the password.',
      example: 'mqtt-password.txt',
      isCommon: true,
    }),
    tls_ca: about(path.optional(), {
      label: "Authority's certificate",
      help: 'For a broker with a private authority.',
    }),
    tls_cert: about(path.optional(), { label: 'Client certificate' }),
    tls_key: about(path.optional(), { label: "Client certificate's key" }),
    unit: about(text('up to 64 letters, digits, "-" and "_", such as "wxyz-studio"', UNIT_NAME).optional(), {
      label: "Unit's name",
      help: 'No other unit may have it.',
      unset: 'the call sign',
    }),
    prefix: about(prefix('tocsin').default('tocsin'), { label: 'Topic prefix' }),
    carrier: about(name.optional(), { label: 'Carrier', help: "The network of this unit's modem." }),
    health_s: about(between(1, 3600).default(60), { label: 'Health report every, seconds' }),
    keep_days: about(whole(1, 366).default(7), { label: 'Keep receipts for, days' }),
    home_assistant: about(flag.default(true), { label: 'Announce the unit to Home Assistant' }),
    home_assistant_prefix: about(prefix('homeassistant').default('homeassistant'), {
      label: "Home Assistant's prefix",
    }),
  }).superRefine((value, context) => {
    const { url, username, password, password_file, tls_cert } = value;
    if (password && password_file) complain(context, ['password_file'], 'cannot stand beside password. Keep one.');
    if ((password || password_file) && !username) complain(context, [], 'has a password for no one. Add username.');
    checkTlsPair(value, context);
    if ((value.tls_ca || tls_cert) && /^mqtt:/i.test(url))
      complain(context, ['url'], 'has no TLS, so the certificates would go unused. Start it with mqtts://.');
  });

export type FleetConfig = z.output<ReturnType<typeof fleet>>;
