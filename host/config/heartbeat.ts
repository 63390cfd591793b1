// [heartbeat]: an address that is called for as long as the station can hear and deliver.

import { about } from './about.js';
import { address, between, table } from './fields.js';

export const heartbeat = table({
  url: about(address, {
    label: 'Address',
    help: "A check's ping address from Healthchecks, or a push monitor's from Uptime Kuma.",
    example: 'https://status.example.org/api/push/KEY',
    secret: 'always',
  }),
  every_s: about(between(0.1, 86_400).default(60), { label: 'Call it every, seconds', isCommon: true }),
});
