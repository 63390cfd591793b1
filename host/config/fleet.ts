// [fleet]: the MQTT broker that this unit reports to.

import type { z } from 'zod';
import { between, checkTlsPair, complain, flag, name, type PathField, table, text, whole } from './fields.js';

export const UNIT_NAME = /^[\w-]{1,64}$/;
export const TOPIC_PREFIX = /^(?=.{1,128}$)[\w.-]+(\/[\w.-]+)*$/;
export const BROKER_URL = 'an address with no user or path in it, such as "mqtts://broker.example.org:8883"';

export const isBrokerUrl = (url: string): boolean => /^mqtts?:\/\/[^\s/?#@]+\/?$/i.test(url) && URL.canParse(url);

const prefix = (example: string) => text(`letters, digits, "-" and "/", such as "${example}"`, TOPIC_PREFIX);

export const fleet = (path: PathField) =>
  table({
    url: text(BROKER_URL, /^/).refine(isBrokerUrl, BROKER_URL),
    username: text('text in quotes').optional(),
    password: text('text in quotes').optional(),
    password_file: path.optional(),
    tls_ca: path.optional(),
    tls_cert: path.optional(),
    tls_key: path.optional(),
    unit: text('up to 64 letters, digits, "-" and "_", such as "wxyz-studio"', UNIT_NAME).optional(),
    prefix: prefix('tocsin').default('tocsin'),
    carrier: name.optional(),
    health_s: between(1, 3600).default(60),
    keep_days: whole(1, 366).default(7),
    home_assistant: flag.default(true),
    home_assistant_prefix: prefix('homeassistant').default('homeassistant'),
  }).superRefine((value, context) => {
    const { url, username, password, password_file, tls_cert } = value;
    if (password && password_file) complain(context, ['password_file'], 'cannot stand beside password. Keep one.');
    if ((password || password_file) && !username) complain(context, [], 'has a password for no one. Add username.');
    checkTlsPair(value, context);
    if ((value.tls_ca || tls_cert) && /^mqtt:/i.test(url))
      complain(context, ['url'], 'has no TLS, so the certificates would go unused. Start it with mqtts://.');
  });

export type FleetConfig = z.output<ReturnType<typeof fleet>>;
