// The formats that are known here but read by ffmpeg. Each is complete in itself: none can name another file or an
// address, as playlists and scripts do.

export interface OtherFormat {
  name: string;
  /** ffmpeg's name for its reader. ffmpeg is always told which to use, and never left to guess. */
  demuxer: string;
  /** One character a byte; `?` is any byte. */
  signatures?: string[];
  /** The ends of file names that tell it when no signature does: it has none, or is damaged or cut. */
  extensions?: string[];
  /** Its index may come after its audio, so a pipe has to be kept. */
  seeks?: boolean;
}

export const AAC: OtherFormat = { name: 'AAC', demuxer: 'aac', extensions: ['aac', 'adts'] };
export const AC3: OtherFormat = { name: 'AC-3', demuxer: 'ac3', extensions: ['ac3', 'eac3'] };
export const TRANSPORT_STREAM: OtherFormat = {
  name: 'an MPEG transport stream',
  demuxer: 'mpegts',
  extensions: ['ts', 'mts', 'm2ts'],
};
/** What live encoders write: each piece has its own index. */
export const FRAGMENTED_MP4: OtherFormat = { name: 'MP4', demuxer: 'mov' };
export const MP4: OtherFormat = {
  name: 'MP4, M4A or MOV',
  demuxer: 'mov',
  signatures: ['????ftyp', '????moov', '????mdat', '\0\0??wide', '\0\0??free'],
  extensions: ['mp4', 'm4a', 'm4b', 'm4v', 'mov', '3gp'],
  seeks: true,
};

const told = (name: string, demuxer: string, ...signatures: string[]): OtherFormat => ({ name, demuxer, signatures });
const named = (name: string, demuxer: string): OtherFormat => ({ name, demuxer, extensions: [demuxer] });

export const OTHER_FORMATS: OtherFormat[] = [
  MP4,
  AAC,
  AC3,
  TRANSPORT_STREAM,
  { ...told('Opus', 'ogg', `OggS${'?'.repeat(24)}OpusHead`), extensions: ['opus'] },
  told('Ogg with no Vorbis audio at its start', 'ogg', 'OggS'),
  { ...told('Matroska or WebM', 'matroska', '\x1aE\xdf\xa3'), extensions: ['mkv', 'mka', 'webm'] },
  { ...told('Windows Media', 'asf', '0&\xb2\x75'), extensions: ['wma', 'wmv', 'asf'] },
  { ...told('AMR', 'amr', '#!AMR'), extensions: ['amr'] },
  { ...told('AIFF', 'aiff', 'FORM????AIF'), seeks: true },
  { ...told('AVI', 'avi', 'RIFF????AVI '), extensions: ['avi'] },
  { ...told('CAF', 'caf', 'caff'), seeks: true },
  { ...told("Monkey's Audio", 'ape', 'MAC '), seeks: true },
  { ...told('an MPEG program stream', 'mpeg', '\0\0\x01\xba'), extensions: ['mpg', 'mpeg', 'vob'] },
  { ...told('MXF', 'mxf', '\x06\x0e+4\x02\x05'), seeks: true },
  { ...told('Windows TV', 'wtv', '\xb7\xd8\0 7I'), seeks: true },
  told('big-endian WAV', 'wav', 'RIFX'),
  told('Wave64', 'w64', 'riff.\x91'),
  told('Sun AU', 'au', '.snd'),
  told('WavPack', 'wv', 'wvpk'),
  told('FLV', 'flv', 'FLV\x01'),
  told('RealMedia', 'rm', '.RMF', '.ra\xfd'),
  told('Creative Voice', 'voc', 'Creative Voice'),
  told('NIST SPHERE', 'nistsphere', 'NIST_1A'),
  told('IRCAM', 'ircam', 'd\xa3\x01\0', 'd\xa3\x02\0', 'd\xa3\x03\0'),
  told('SoX audio', 'sox', '.SoX', 'XoS.'),
  told('True Audio', 'tta', 'TTA1'),
  told('TAK', 'tak', 'tBaK'),
  told('Musepack', 'mpc8', 'MPCK'),
  told('DSD', 'dsf', 'DSD \x1c'),
  told('DTS', 'dts', '\x7f\xfe\x80\x01'),
  told('Qualcomm PureVoice', 'qcp', 'RIFF????QLCM'),
  told('Digital Speech Standard', 'dss', '\x02dss', '\x03dss'),
  told('iLBC', 'ilbc', '#!iLBC'),
  told('NUT', 'nut', 'nut/multimedia'),
  named('GSM', 'gsm'),
  named('G.722', 'g722'),
  named('G.729', 'g729'),
];

export const formatWithExtension = (extension: string): OtherFormat | undefined =>
  OTHER_FORMATS.find(({ extensions }) => extensions?.includes(extension));
