// Keeps a CAP alert's pictures, sound and video for the WEA display (DHS recommendations 2.10).

import type { CapAlert } from '../../cap/alert.js';
import { type FeedConfig, mediaSourcesOf } from '../../config/feed.js';
import { fetchMedia, isMedia, isVideo } from '../../devices/cap-media.js';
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
  const versions = broadcasts.map((broadcast) => {
    const own = infos.filter((info) => languageOf(info) === broadcast.language);
    const resources = own.flatMap((info) => info.resources.filter(isMedia)).slice(0, MAX_ATTACHMENTS);
    return { broadcast, resources, locations: own.flatMap(locationsOf), files: [] as Attachment[] };
  });
  const [english] = versions;
  // Videos come last, so that the map and the pictures do not wait for them.
  for (const kind of ['image/', 'video/']) {
    const isSeen = ({ type }: Attachment): boolean => type.startsWith(kind);
    for (const { broadcast, resources, locations, files } of versions) {
      const countBefore = files.length;
      for (const resource of resources.filter((each) => isVideo(each) === (kind === 'video/'))) {
        const media = await fetchMedia(resource, sources, signal).catch(note);
        if (media) files.push({ ...media, description: resource.description?.slice(0, 200) ?? '' });
      }
      // English comes first, and often has the only picture or video.
      if (!files.some(isSeen)) files.push(...(english?.files.filter(isSeen) ?? []));
      if (kind === 'video/' && files.length === countBefore) continue;
      await writeExtras(stateDir, broadcast, locations.length ? locations : (english?.locations ?? []), files).catch(
        note,
      );
    }
  }
}
