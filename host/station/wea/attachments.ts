// Keeps a CAP alert's pictures and sound for the WEA display (DHS recommendations 2.10).

import type { CapAlert } from '../../cap/alert.js';
import { type FeedConfig, mediaSourcesOf } from '../../config/feed.js';
import { fetchMedia, isMedia } from '../../devices/cap-media.js';
import { type Attachment, writeExtras } from '../../store/attachments.js';
import { languageOf, type WeaBroadcast } from '../../wea/gateway.js';
import type { Log } from '../services.js';
import { locationsOf } from './reach.js';

const MAX_ATTACHMENTS = 4;

export async function saveAttachments(
  { infos }: CapAlert,
  broadcasts: readonly WeaBroadcast[],
  { feed, stateDir, log, signal }: { feed: FeedConfig; stateDir: string; log: Log; signal: AbortSignal },
): Promise<void> {
  const sources = mediaSourcesOf(feed);
  const note = ({ message }: Error): undefined =>
    void log({ event: 'notice', source: feed.name, reason: `an attachment cannot be shown: ${message}` });
  let pictures: Attachment[] = [];
  let locations: string[] = [];
  for (const broadcast of broadcasts) {
    const own = infos.filter((info) => languageOf(info) === broadcast.language);
    const files: Attachment[] = [];
    for (const resource of own.flatMap(({ resources }) => resources.filter(isMedia)).slice(0, MAX_ATTACHMENTS)) {
      const media = await fetchMedia(resource, sources, signal).catch(note);
      if (media) files.push({ ...media, description: resource.description?.slice(0, 200) ?? '' });
    }
    // English comes first, and often has the only picture.
    const ownPictures = files.filter(({ type }) => type.startsWith('image/'));
    if (ownPictures.length) pictures = ownPictures;
    else files.unshift(...pictures);
    if (own.flatMap(locationsOf).length) locations = own.flatMap(locationsOf);
    await writeExtras(stateDir, broadcast, locations, files).catch(note);
  }
}
