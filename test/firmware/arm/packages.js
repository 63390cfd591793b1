// The packages under test, signed with a key of the tests' own.

import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { firmwareCommand } from '../images.js';
import { CACHE } from './roots.js';

export function packageFor(arch) {
  // For another look at a package that has been built already.
  const given = process.env[`TOCSIN_DEB_${arch.toUpperCase()}`];
  if (given) return given;
  const { status, stdout, stderr } = firmwareCommand('package', ['--arch', arch, '--key', join(CACHE, 'test.key')]);
  assert.is(status, 0, stderr);
  return stdout.trim();
}
