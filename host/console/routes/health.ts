// For a supervisor, and for Prometheus.

import type { FastifyInstance } from 'fastify';
import { Counter, Gauge, Registry } from 'prom-client';
import { ENTRY_EVENTS } from '../../store/entry.js';
import type { Snapshot } from '../controls.js';
import { needs } from '../guard.js';
import type { StationLink } from '../station-link.js';

/** A null value is left out. */
type Sample = [labels: Record<string, string>, value: number | boolean | null];

const seconds = (time: string | null | undefined): number | null => (time ? Date.parse(time) / 1000 : null);

function registryOf({ status, isAlive, entryCounts, cpuSeconds, residentBytes }: Snapshot): Registry {
  const registry = new Registry();
  const add = (name: string, help: string, samples: Sample[] | Sample[1]): void => {
    const all: Sample[] = Array.isArray(samples) ? samples : [[{}, samples]];
    const known = all.filter(([, value]) => value !== null);
    if (!known.length) return;
    const options = {
      name: `tocsin_${name}`,
      help,
      labelNames: Object.keys(known[0]?.[0] ?? {}),
      registers: [registry],
    };
    const metric = name.endsWith('_total') ? new Counter(options) : new Gauge(options);
    for (const [labels, value] of known) metric.inc(labels, Number(value));
  };
  const each = <Item extends { name: string }>(label: string, items: Item[], value: (item: Item) => Sample[1]) =>
    items.map((item): Sample => [{ [label]: item.name }, value(item)]);
  const { monitors, feeds, relays, alarms, output } = status;
  add('up', 'Whether the station is turning and reading its inputs.', isAlive);
  add('start_time_seconds', 'When the station started.', seconds(status.startedAt));
  add('clock_in_doubt', 'Whether the clock cannot be trusted.', status.clockInDoubt);
  add(
    'monitor_up',
    'Whether a monitor has audio.',
    each('monitor', monitors, ({ state }) => state === 'up'),
  );
  add(
    'monitor_level_dbfs',
    "A monitor's RMS level.",
    each('monitor', monitors, ({ levelDbfs }) => levelDbfs),
  );
  add(
    'monitor_overruns_total',
    "How often a monitor's sound card has dropped audio.",
    each('monitor', monitors, ({ overruns }) => overruns),
  );
  add(
    'monitor_last_header_time_seconds',
    'When a monitor last heard a header.',
    each('monitor', monitors, ({ lastHeader }) => seconds(lastHeader?.time)),
  );
  add(
    'feed_up',
    'Whether a feed can be reached.',
    each('feed', feeds, ({ state }) => state === 'up'),
  );
  add('output_up', 'Whether the output takes audio.', output.state === 'none' ? null : output.state === 'up');
  add(
    'relay_active',
    'Whether a relay is closed.',
    each('relay', relays, ({ active }) => active),
  );
  add('on_air', 'Whether an alert is on air.', Boolean(status.onAir));
  add('queue_length', 'Alerts that are waiting.', status.queue.length);
  add('alarms', 'Alarms that are raised.', alarms.length);
  add(
    'alarm',
    'Each alarm that is raised.',
    each('alarm', alarms, () => 1),
  );
  add(
    'entries_total',
    'Journal entries since the start.',
    ENTRY_EVENTS.map((event) => [{ event }, entryCounts[event] ?? 0]),
  );
  add('cpu_seconds_total', "The station process's CPU time.", cpuSeconds);
  add('resident_memory_bytes', "The station process's memory.", residentBytes);
  return registry;
}

export function healthRoutes(app: FastifyInstance, link: StationLink): void {
  app.get('/healthz', needs('read'), async (_, reply) => {
    const { isAlive, status } = await link.snapshot();
    const alarms = status.alarms.map(({ name }) => name);
    // An alarm is no cause for a supervisor to restart the station.
    const integrity = status.integrity?.state ?? null;
    return reply
      .code(isAlive ? 200 : 503)
      .send({ status: !isAlive ? 'stalled' : alarms.length ? 'degraded' : 'ok', alarms, integrity });
  });

  app.get('/metrics', needs('read'), async (_, reply) => {
    const registry = registryOf(await link.snapshot());
    return reply.type(registry.contentType).send(await registry.metrics());
  });
}
