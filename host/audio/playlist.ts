// The entries of the playlists that stations and streaming servers hand out.
//
//   M3U, RAM, STRM   an address a line; a line that starts with # is a comment
//   PLS              [playlist], then File1=ADDRESS; or [Reference], then Ref1=ADDRESS
//   XSPF             <track><location>ADDRESS</location>
//   ASX              <ref href="ADDRESS"/>, in any case, and seldom well-formed

/** HLS is M3U whose entries are the pieces of one stream, or its versions (RFC 8216). */
export const isHls = (text: string): boolean => /^#EXT-X-(TARGETDURATION|STREAM-INF|MEDIA)\b/m.test(text);

const ENTITIES: Record<string, string> = { amp: '&', '#38': '&', quot: '"', apos: "'", lt: '<', gt: '>' };
const unescaped = (xml: string): string =>
  xml.replace(/&(amp|#38|quot|apos|lt|gt);/g, (_, name) => ENTITIES[name] ?? '');
const found = (text: string, pattern: RegExp): string[] => [...text.matchAll(pattern)].map((match) => match[1] ?? '');

function listed(text: string, isNamedPlaylist: boolean): string[] {
  if (/^[ \t]*\[(playlist|reference)\]/im.test(text)) return found(text, /^[ \t]*(?:file|ref)\d+[ \t]*=(.*)/gim);
  if (/<playlist\b/i.test(text)) return found(text, /<location>(?:<!\[CDATA\[)?([^<]*?)(?:\]\]>)?</gi).map(unescaped);
  if (/<asx\b/i.test(text)) return found(text, /<(?:entry)?ref\s+href\s*=\s*["']([^"'<]*)/gi).map(unescaped);
  if (text.startsWith('<')) return [];
  const lines = text.split(/[\r\n]+/).filter((line) => !line.trim().startsWith('#'));
  // Any words would pass for a relative address.
  return isNamedPlaylist || text.startsWith('#EXTM3U') ? lines : lines.filter((line) => /^\s*\w+:\/\//.test(line));
}

/** The web addresses in a playlist that came from `base`, in order. Its login goes only to its own server. */
export function playlistEntries(text: string, base: URL, contentType = ''): URL[] {
  const isNamedPlaylist = /mpegurl/i.test(contentType) || /\.m3u8?$/i.test(base.pathname);
  const entries = new Map<string, URL>();
  for (const entry of listed(text.trim(), isNamedPlaylist)) {
    const address = entry.trim().replace(/^icyx?:/i, 'http:');
    const url = address && URL.canParse(address, base) ? new URL(address, base) : undefined;
    if (url?.protocol !== 'http:' && url?.protocol !== 'https:') continue;
    if (url.origin === base.origin && !url.username) [url.username, url.password] = [base.username, base.password];
    entries.set(url.href, url);
  }
  return [...entries.values()];
}
