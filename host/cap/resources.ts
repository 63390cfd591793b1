// Which <resource> is an alert's EAS audio (ECIG 3.5.1 to 3.5.3), and the rules of 6.7 for resources.

import type { CapInfo, CapResource } from './alert.js';
import { quote } from './limits.js';

export interface AttachedAudio {
  kind: 'recording' | 'stream';
  uri?: string;
  /** The content of <derefUri>. */
  base64?: string;
}

const IPAWS_TYPE = /^(audio|video)\/x-ipaws-(streaming-)?\1(-\w+)?$/;
const WAV_OR_MP3 = /^audio\/(x-ipaws-(streaming-)?audio(-wav|-mp3)?|(x-|vnd\.)?(wave?|mp3|mpeg3?))(;|$)/;

/** The guide's own examples have spaces inside the type. */
const typeOf = ({ mimeType = '' }: CapResource): string => mimeType.replace(/\s+/g, '').toLowerCase();
const isLabeled = ({ description = '' }: CapResource): boolean => /^EAS\s+Broadcast\s+Content$/i.test(description);
/** Real IPAWS alerts have carried their audio under another description. */
const hasIpawsAudioType = (resource: CapResource): boolean => typeOf(resource).startsWith('audio/x-ipaws-');

/** The first suitable resource and no other (ECIG 3.5.1(6)). The type only ranks them: the content decides the format. */
export function attachedAudio(info: CapInfo, strictIpaws = false): AttachedAudio | undefined {
  const usable = info.resources.filter(({ uri, derefUri }) => uri || derefUri);
  const labeled = usable.filter(isLabeled);
  const resource =
    labeled.find((each) => WAV_OR_MP3.test(typeOf(each))) ??
    labeled.find((each) => /^(audio\/|application\/octet-stream)/.test(typeOf(each))) ??
    (strictIpaws ? undefined : usable.find(hasIpawsAudioType));
  if (!resource) return undefined;
  const kind = typeOf(resource).includes('streaming') ? 'stream' : 'recording';
  return { kind, uri: resource.uri, base64: resource.derefUri };
}

function missingFrom({ description, mimeType, uri, derefUri }: CapResource): string | undefined {
  if (!description) return '<resourceDesc>';
  if (!mimeType) return '<mimeType>';
  // The guide asks for <uri>, but the real alerts that have audio give only <derefUri>.
  return uri || derefUri ? undefined : '<uri> or <derefUri>';
}

const isPicture = (resource: CapResource): boolean => /^(video|image)\//.test(typeOf(resource));

/**
 * Only what EAS uses is checked (ECIG 6.5(1)(b)). So a video cannot cost an alert, and outside strict IPAWS nor can a
 * map or a photograph.
 */
export function checkResources(info: CapInfo, strictIpaws = false): { invalid?: string; incomplete?: string } {
  const checked = info.resources.filter((each) => strictIpaws || isLabeled(each) || hasIpawsAudioType(each));
  const isUnused = (each: CapResource) => (strictIpaws ? typeOf(each).startsWith('video/') : isPicture(each));
  const missing = checked
    .filter((each) => !isUnused(each))
    .map(missingFrom)
    .find(Boolean);
  const foreign = checked.find((each) => isLabeled(each) && each.mimeType && !IPAWS_TYPE.test(typeOf(each)));
  return {
    invalid: strictIpaws && foreign ? `IPAWS does not allow the mimeType ${quote(typeOf(foreign))}` : undefined,
    incomplete: missing && `a <resource> has no ${missing}`,
  };
}
