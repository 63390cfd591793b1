import { chromium } from 'playwright-core';
import { which } from './needs.js';

/** Debian's Chromium, headless and mute, with its own network traffic off. Its headless shell takes a third of the CPU time. */
export const launchChromium = (...flags) =>
  chromium.launch({
    executablePath: which('chromium-headless-shell') ?? which('chromium'),
    args: ['--disable-gpu', '--disable-quic', '--mute-audio', ...flags],
  });
