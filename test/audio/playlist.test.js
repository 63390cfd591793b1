import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { isHls, playlistEntries } from '../../dist/audio/playlist.js';

const BASE = new URL('http://radio.example.org/lists/listen');
const [A, B] = ['http://a.example.org:8000/;?x=1&y=2', 'https://b.example.org/live'];
const entries = (text, ...more) => playlistEntries(text, BASE, ...more).map(String);

test('each kind of playlist gives its streams in order', () => {
  const xml = A.replace('&', '&amp;');
  for (const text of [
    `${A}\r\n${B}\r\n`,
    `${A.replace('http', 'icy')}\r${B}\r${B}`,
    `#EXTM3U\n#EXTINF:-1,http://title.example.org\n  ${A}\n\n${B}`,
    `\n[Playlist]\r\nNumberOfEntries=2\r\nFile1=${A}\r\nTitle1=http://title.example.org\r\nfile2 = ${B}\r\n`,
    `[Reference]\nRef1=${A}\nRef2=${B}`,
    `<?xml version="1.0"?><playlist><track><location>${xml}</location></track><location><![CDATA[${B}]]></location>`,
    `<ASX version="3"><Entry><REF HREF="${A}"/><ref href = '${B}'/></Entry></ASX>`,
  ]) {
    assert.equal([entries(text), isHls(text)], [[A, B], false], text);
  }
});

test('bare words are entries only in what is said to be a playlist', () => {
  assert.equal(entries('live.mp3'), []);
  assert.equal(entries('../live.mp3', 'audio/x-mpegurl'), ['http://radio.example.org/live.mp3']);
  assert.equal(entries(`<html><body>\n${A}\n</body>`, 'audio/x-mpegurl'), []);
});

test('a login goes only to its own server, and no entry is anything but a web address', () => {
  const urls = playlistEntries(`${BASE.origin}/live\n${B}`, new URL('http://me:secret@radio.example.org/a.m3u'));
  assert.equal(
    urls.map(({ password }) => password),
    ['secret', ''],
  );
  const line = fc.tuple(fc.constantFrom('file://', 'concat:', 'mms://', '//', 'File1=', ''), fc.string());
  const onlyWeb = (lines) =>
    entries(`#EXTM3U\n${lines.map((parts) => parts.join('')).join('\n')}`).every((url) => /^https?:/.test(url));
  fc.assert(fc.property(fc.array(line), onlyWeb), { seed: 1 });
});

test.run();
