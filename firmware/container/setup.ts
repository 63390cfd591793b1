// A unit's first-run page, for the container's current folder. The one-time code goes to its log.

import { offerSetup } from '../unit/offer-setup.js';
import { SETUP_PORT, setupCode } from '../unit/setup-code.js';

const { TOCSIN_SETUP_HOST: host = '127.0.0.1' } = process.env;
const folder = process.cwd();

try {
  const invitation = `Tocsin has no settings yet. In a browser, open this machine's port ${SETUP_PORT}, and type this one-time code: ${setupCode(folder)}`;
  await offerSetup({ etc: folder, link: 'tocsin.toml', host, port: SETUP_PORT, onLink: () => console.log(invitation) });
} catch (error) {
  const { code, message } = error as NodeJS.ErrnoException;
  const isForbidden = ['EACCES', 'EPERM', 'EROFS'].includes(code ?? '');
  const remedy = `Cannot write in ${folder} (${code}). On the host, give its folder to user ${process.getuid?.()}.`;
  console.error(`tocsin: ${isForbidden ? remedy : message}`);
  process.exit(1);
}
process.exit(0);
