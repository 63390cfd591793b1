// The config file, as text. It holds secrets, so even reading it needs a full login.

import { access, constants } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { FastifyInstance } from 'fastify';
import type { ConsoleConfig } from '../../config/console.js';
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

export interface Settings {
  text: string;
  /** Of the text, so that an edit made elsewhere is not overwritten. */
  version: string;
  edit: ConsoleConfig['edit'];
}

export interface Verdict {
  mistakes: ConfigMistake[];
  /** What is allowed, and may yet keep the station silent. */
  warnings: string[];
}

const TEXT = text('the whole config, as text', /^/);
const CHECK = table({ text: TEXT });
const SAVE = table({ text: TEXT, version: text('the version that GET /api/settings gave') });
const NOTICE = table({ text: TEXT, index: whole(0, 1000) });
const LIMIT = { bodyLimit: 1 << 20 };

export function settingsRoutes(app: FastifyInstance, link: StationLink): void {
  const { configFile, settings } = link.setup;
  const describe = (toml: string): Settings => ({ text: toml, version: digest(toml), edit: settings.edit });
  let saving: Promise<unknown> = Promise.resolve();

  function judge(toml: string): { config?: Config; mistakes: ConfigMistake[] } {
    if (settings.edit === 'none')
      throw new Refusal(403, 'console.edit is "none". Edit the file, and reload the station.');
    try {
      const config = parseConfig(toml, configFile);
      return { config, mistakes: lockedChanges(link.config, config, toml) };
    } catch (error) {
      if (error instanceof ConfigError) return { mistakes: error.mistakes };
      throw error;
    }
  }

  async function save({ text: toml, version }: { text: string; version: string }, by: string): Promise<Settings> {
    const { config, mistakes } = judge(toml);
    if (mistakes.length)
      throw new Refusal(422, 'The settings have mistakes, so nothing was saved. Correct them.', { mistakes });
    const [oldText, oldConfig] = [(await readConfigText(configFile)).text, link.config];
    if (version !== digest(oldText))
      throw new Refusal(409, 'The file has changed since you opened it. Copy your changes, and load it again.');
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

  app.get('/api/settings', async () => describe((await readConfigText(configFile)).text));
  app.post('/api/settings/check', LIMIT, async ({ body }): Promise<Verdict> => {
    const { config, mistakes } = judge(checked(CHECK, body).text);
    return { mistakes, warnings: config && !mistakes.length ? await settingsWarnings(config) : [] };
  });
  // From the text as it is being edited, so that a target can be tried before it is saved.
  app.post('/api/settings/notice', LIMIT, async ({ body, caller }, reply) => {
    const { text: toml, index } = checked(NOTICE, body);
    const { config, mistakes } = judge(toml);
    if (mistakes.length) throw new Refusal(422, `Correct the settings first: ${mistakes[0]?.message}`, { mistakes });
    const target = config?.notify[index];
    if (!target) throw new Refusal(404, `The text has no [[notify]] table ${index}. They count from 0.`);
    await link.call('note', `a test notice by ${target.service} was asked for by ${caller.by}`);
    await tryNotice(target, config.station.id);
    return reply.code(204).send();
  });
  app.put('/api/settings', LIMIT, ({ body, caller }) => {
    const saved = saving.then(() => save(checked(SAVE, body), caller.by));
    saving = saved.catch(() => {});
    return saved;
  });
}
