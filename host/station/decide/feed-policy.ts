// What a feed's settings make of a CAP message. No I/O.

import type { Translation } from '../../cap/translate.js';
import type { FeedConfig } from '../../config/feed.js';

/** Why a feed's policy refuses a message's signature, if it does. */
export function signatureFault({ signature }: Pick<Translation, 'signature'>, feed: FeedConfig): string | undefined {
  if (feed.signature === 'optional' || signature.status === 'valid-trusted') return undefined;
  if (signature.status === 'absent') return `it is not signed, and this feed has signature = "${feed.signature}"`;
  return feed.signature === 'trusted' ? `its signer is not trusted: ${signature.reason}` : undefined;
}
