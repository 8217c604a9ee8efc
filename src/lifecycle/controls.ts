import type { Controls } from '../api/controls.ts';
import type { JobSpec } from '../api/job.ts';
import type { JobStatus } from '../api/status.ts';

/** The job's own controls as they are now, over those that its latest attempt inherited. */
export function controlsOf(spec: JobSpec, { tracking }: JobStatus): Controls {
  const inherited = tracking?.inherited ?? {};
  const exposure = spec.ui?.ingress || spec.ui?.httpRoute ? spec.ui : inherited.ui;
  return {
    retry: { ...inherited.retry, ...spec.retry },
    startDeadlineSeconds: spec.startDeadlineSeconds ?? inherited.startDeadlineSeconds,
    activeDeadlineSeconds: spec.activeDeadlineSeconds ?? inherited.activeDeadlineSeconds,
    stopGracePeriodSeconds: spec.stopGracePeriodSeconds ?? inherited.stopGracePeriodSeconds,
    ui: {
      ingress: exposure?.ingress,
      httpRoute: exposure?.httpRoute,
      historyServerUrl: spec.ui?.historyServerUrl ?? inherited.ui?.historyServerUrl,
    },
  };
}
