// The config file, as text. It holds secrets, so even reading it needs a full login.

import { access, constants } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { FastifyInstance } from 'fastify';
import type { ConsoleConfig } from '../../config/console.js';
import { type DeadRule, deadRules } from '../../config/dead-rules.js';
import { table, text, whole } from '../../config/fields.js';
import { ConfigError, type ConfigMistake, parseConfig, readConfigText } from '../../config/load.js';
import type { Config } from '../../config/schema.js';
import { settingsWarnings } from '../../config/warnings.js';
import { replaceFile } from '../../devices/replace-file.js';
import { digest } from '../credentials.js';
import { lockedChanges } from '../locked-settings.js';
import { checked, Refusal } from '../refusal.js';
import type { StationLink } from '../station-link.js';
import { tryNotice } from './choosing.js';

export interface Verdict {
  mistakes: ConfigMistake[];
  /** What is allowed, and may yet keep the station silent. */
  warnings: string[];
  /** The rules that can never match. The warnings have them too. */
  deadRules: DeadRule[];
}

/** The file, with the verdict on it. */
export interface Settings extends Verdict {
  text: string;
  /** Of the text, so that an edit made elsewhere is not overwritten. */
  version: string;
  edit: ConsoleConfig['edit'];
  /** False if the file has been changed and the station has not taken it up. */
  isRunning: boolean;
}

type Reading = { config?: Config; mistakes: ConfigMistake[] };

async function verdictOn({ config, mistakes }: Reading): Promise<Verdict> {
  if (!config || mistakes.length) return { mistakes, warnings: [], deadRules: [] };
  return { mistakes, warnings: await settingsWarnings(config), deadRules: deadRules(config) };
}

/** How the file was encoded, and how it spells a place, make no difference to the station. */
const effectOf = ({ warning, written, variables, ...config }: Config): string => JSON.stringify(config);

const TEXT = text('the whole config, as text', /^/);
const CHECK = table({ text: TEXT });
const SAVE = table({ text: TEXT, version: text('the version that GET /api/settings gave') });
const NOTICE = table({ text: TEXT, index: whole(0, 1000) });
const LIMIT = { bodyLimit: 1 << 20 };

export function settingsRoutes(app: FastifyInstance, link: StationLink): void {
  const { configFile, settings } = link.setup;
  let saving: Promise<unknown> = Promise.resolve();
  /** An open page asks for the file every few seconds. */
  let known: { text: string; running: Config; settings: Promise<Settings> } | undefined;

  function read(toml: string, needsSecrets = true): Reading {
    try {
      return { config: parseConfig(toml, configFile, { needsSecrets }), mistakes: [] };
    } catch (error) {
      if (error instanceof ConfigError) return { mistakes: error.mistakes };
      throw error;
    }
  }

  function describe(toml: string): Promise<Settings> {
    if (known?.text === toml && known.running === link.config) return known.settings;
    const reading = read(toml);
    const isRunning = reading.config !== undefined && effectOf(reading.config) === effectOf(link.config);
    const file = { text: toml, version: digest(toml), edit: settings.edit, isRunning };
    known = {
      text: toml,
      running: link.config,
      settings: verdictOn(reading).then((verdict) => ({ ...file, ...verdict })),
    };
    return known.settings;
  }

  async function judge(toml: string): Promise<Reading> {
    if (settings.edit === 'none')
      throw new Refusal(403, 'console.edit is "none". Edit the file, and reload the station.');
    // What is locked comes first, so that the page cannot learn which variables are set.
    const { config, mistakes } = read(toml, false);
    if (!config) return { mistakes };
    let locked = lockedChanges(link.config, config, toml);
    if (locked.length)
      locked = lockedChanges(link.config, config, toml, read((await readConfigText(configFile)).text, false).config);
    if (locked.length) return { config, mistakes: locked };
    return config.variables ? read(toml) : { config, mistakes };
  }

  async function save({ text: toml, version }: { text: string; version: string }, by: string): Promise<Settings> {
    const { config, mistakes } = await judge(toml);
    if (mistakes.length)
      throw new Refusal(422, 'The settings have mistakes, so nothing was saved. Correct them.', { mistakes });
    const [oldText, oldConfig] = [(await readConfigText(configFile)).text, link.config];
    if (version !== digest(oldText))
      throw new Refusal(409, 'The file has changed since you opened it. Load it again, and make your changes to that.');
    const unwritable = ({ code }: NodeJS.ErrnoException): never => {
      throw new Refusal(
        409,
        `Cannot save ${configFile} (${code}), so nothing has changed. Let the station's user write to it and its folder.`,
      );
    };
    await Promise.all([configFile, dirname(configFile)].map((path) => access(path, constants.W_OK))).catch(unwritable);
    await replaceFile(join(oldConfig.station.state_dir, 'previous.toml'), oldText, 0o600).catch(unwritable);
    // The file is written last, so that it never holds settings that the station cannot start with.
    await link.call('reload', by, config);
    await replaceFile(configFile, toml).catch(async (error) => {
      await link.call('reload', `${by}, since the new ones could not be saved`, oldConfig);
      unwritable(error);
    });
    return describe(toml);
  }

  app.get('/api/settings', async () => {
    // Halfway through a save, the station has the new settings and the file the old.
    await saving;
    return describe((await readConfigText(configFile)).text);
  });
  app.post('/api/settings/check', LIMIT, async ({ body }) => verdictOn(await judge(checked(CHECK, body).text)));
  // From the text as it is being edited, so that a target can be tried before it is saved.
  app.post('/api/settings/notice', LIMIT, async ({ body, caller }, reply) => {
    const { text: toml, index } = checked(NOTICE, body);
    const { config, mistakes } = await judge(toml);
    if (mistakes.length) throw new Refusal(422, `Correct the settings first: ${mistakes[0]?.message}`, { mistakes });
    const target = config?.notify[index];
    if (!target) throw new Refusal(404, `The text has no [[notify]] table ${index}. They count from 0.`);
    await link.call('note', `a test notice by ${target.service} was asked for by ${caller.by}`);
    await tryNotice(target, config);
    return reply.code(204).send();
  });
  app.put('/api/settings', LIMIT, ({ body, caller }) => {
    const saved = saving.then(() => save(checked(SAVE, body), caller.by));
    saving = saved.catch(() => {});
    return saved;
  });
}
