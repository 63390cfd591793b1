// Home Assistant's MQTT discovery: one retained config for each entity. All are sensors, so none has a command topic.

import { createHash } from 'node:crypto';
import type { Retained } from './broker.js';
import { SOFTWARE, type UnitSettings } from './health.js';
import { type Health, SILENT_INTERVALS, topicOf } from './payloads.js';

type Entity = [component: 'sensor' | 'binary_sensor', key: string, config: Record<string, unknown>];

/** Discovery allows only [a-zA-Z0-9_-] in an ID. The hash keeps apart names that differ in other characters. */
const idOf = (name: string): string =>
  /^[a-z\d-]+$/i.test(name)
    ? name
    : `${name.replace(/[^a-z\d-]/gi, '-')}-${createHash('sha256').update(name).digest('hex').slice(0, 6)}`;

const value = (expression: string) => ({ value_template: `{{ ${expression} }}` });
const isOn = (condition: string) => value(`'ON' if ${condition} else 'OFF'`);

function entities(health: Health, healthTopic: string): Entity[] {
  const attributes = (expression: string) => ({
    json_attributes_topic: healthTopic,
    json_attributes_template: `{{ (${expression}) | tojson }}`,
  });
  const problem = { device_class: 'problem' };
  const diagnostic = { entity_category: 'diagnostic' };
  const inputs = (['monitors', 'feeds'] as const).flatMap((kind) =>
    // By position, so that no name goes into a template. A change of inputs publishes these again.
    health[kind].map(({ name }, index): Entity => {
      const config = { name: `Input ${name}`, ...diagnostic, ...value(`value_json.${kind}[${index}].state`) };
      return ['sensor', `input_${idOf(name)}`, config];
    }),
  );
  const lastAlert = value("value_json.lastAlert.name if value_json.lastAlert else 'No alert'");
  const platform = value("value_json.platform.state if value_json.platform else 'unchecked'");
  const alarms = attributes("{'alarms': value_json.alarms}");
  const hazards = attributes("{'hazards': value_json.hazards}");
  return [
    ['binary_sensor', 'problem', { name: 'Problem', ...problem, ...isOn('value_json.alarms'), ...alarms }],
    ['binary_sensor', 'on_air', { name: 'On air', ...isOn('value_json.onAir') }],
    ['sensor', 'last_alert', { name: 'Last alert', ...lastAlert, ...attributes('value_json.lastAlert or {}') }],
    ['sensor', 'hazards', { name: 'Hazards in force', ...value('value_json.hazards | count'), ...hazards }],
    [
      'sensor',
      'hazard',
      { name: 'Most urgent hazard', ...value("value_json.hazards[0].name if value_json.hazards else 'No hazard'") },
    ],
    ['sensor', 'queued', { name: 'Alerts waiting', ...value('value_json.queued') }],
    ['sensor', 'platform', { name: 'Platform', ...diagnostic, ...platform }],
    ...inputs,
  ];
}

export function discovery(settings: UnitSettings, health: Health): Retained[] {
  if (!settings.home_assistant) return [];
  const { prefix, unit } = settings;
  const [statusTopic, healthTopic] = [topicOf(prefix, unit, 'status'), topicOf(prefix, unit, 'health')];
  const node = `${idOf(prefix)}_${unit}`;
  const fromHealth = {
    state_topic: healthTopic,
    availability_topic: statusTopic,
    expire_after: Math.ceil(settings.health_s * SILENT_INTERVALS),
  };
  const connected = { name: 'Connected', device_class: 'connectivity', payload_on: 'online', payload_off: 'offline' };
  const all: Entity[] = [
    ['binary_sensor', 'connected', { ...connected, state_topic: statusTopic }],
    ...entities(health, healthTopic).map(
      ([component, key, config]): Entity => [component, key, { ...config, ...fromHealth }],
    ),
  ];
  const device = { identifiers: [node], name: `Tocsin ${unit}`, model: 'Tocsin', sw_version: SOFTWARE };
  const origin = { name: 'Tocsin', sw_version: SOFTWARE };
  return all.map(([component, key, config]) => ({
    topic: `${settings.home_assistant_prefix}/${component}/${node}/${key}/config`,
    payload: JSON.stringify({ ...config, unique_id: `${node}_${key}`, device, origin }),
  }));
}
