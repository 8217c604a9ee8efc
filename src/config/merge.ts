// Lays layers over one another.
import type { Controls } from '../api/controls.ts';
import { Environment } from './environment.ts';
import { applyFallbacks } from './fallbacks.ts';
import type { HadoopFile } from './hadoop-xml.ts';
import type { Layer, Role } from './layer.ts';
import { mergeProperties, type MergedProperties } from './merge-properties.ts';
import { mergeTemplates, sparkContainerOf } from './merge-template.ts';
import type { ProcessSettings, ResolvedFile } from './resolved.ts';

export interface Merged extends MergedProperties {
  layers: Layer[];
  environment: Environment;
  confFiles: Map<string, ResolvedFile>;
  hadoopFiles: Map<string, HadoopFile>;
  driver: ProcessSettings;
  executor: ProcessSettings;
}

export function mergeLayers(layers: Layer[]): Merged {
  const { properties, removals, findings } = mergeProperties(layers);
  const driver = mergeProcess(layers, 'driver');
  const containerName = properties.get('spark.kubernetes.driver.podTemplateContainerName')?.value;
  const environment = new Environment(layers, driver, sparkContainerOf(driver.template, containerName));
  return {
    layers,
    properties,
    removals,
    environment,
    driver,
    executor: mergeProcess(layers, 'executor'),
    confFiles: new Map(layers.flatMap(({ confFiles }) => [...confFiles])),
    hadoopFiles: new Map(layers.flatMap(({ hadoopFiles }) => [...hadoopFiles])),
    findings: [...findings, ...environment.findings, ...applyFallbacks(properties, environment)],
  };
}

function mergeProcess(layers: Layer[], role: Role): ProcessSettings {
  const env = new Map<string, ProcessSettings['env'][number]>();
  const merged: ProcessSettings = { env: [], envFrom: [] };
  for (const { settings, templates, sourceOf } of layers) {
    for (const [index, variable] of (settings[role]?.env ?? []).entries()) {
      env.set(variable.name, { ...variable, source: sourceOf(role, 'env', index) });
    }
    merged.envFrom = merged.envFrom.concat(settings[role]?.envFrom ?? []);
    if (templates[role]) merged.template = mergeTemplates(merged.template, templates[role]);
  }
  return { ...merged, env: [...env.values()] };
}

/** Field by field. The UI has one way in, so an Ingress displaces an HTTPRoute below it, and the reverse. */
export function mergeControls(base: Controls, over: Controls): Controls {
  const { historyServerUrl, ...exposure } = base.ui ?? {};
  const keptExposure = over.ui?.ingress || over.ui?.httpRoute ? {} : exposure;
  const merged: Controls = {
    retry: (base.retry ?? over.retry) && { ...base.retry, ...over.retry },
    startDeadlineSeconds: over.startDeadlineSeconds ?? base.startDeadlineSeconds,
    activeDeadlineSeconds: over.activeDeadlineSeconds ?? base.activeDeadlineSeconds,
    stopGracePeriodSeconds: over.stopGracePeriodSeconds ?? base.stopGracePeriodSeconds,
    ui: (base.ui ?? over.ui) && { ...(historyServerUrl && { historyServerUrl }), ...keptExposure, ...over.ui },
  };
  return Object.fromEntries(Object.entries(merged).filter(([, value]) => value !== undefined));
}
