import { chromium } from 'playwright-core';
import { which } from './needs.js';

/** Debian's Chromium, headless and mute, with its own network traffic off. */
export const launchChromium = (...flags) =>
  chromium.launch({
    executablePath: which('chromium'),
    args: ['--disable-gpu', '--disable-quic', '--mute-audio', ...flags],
  });
