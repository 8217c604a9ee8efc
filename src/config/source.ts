/** Where a value was written. */
export interface Source {
  /** `SparkJob/name`, `SparkProfile/name`, `ClusterSparkProfile/name`, `conf-dir`, `command-line`, `default` or `operator`. */
  layer?: string;
  /** The file that `line` counts in. In the operator, which sees no manifest, the name of a conf file. */
  file?: string;
  line?: number;
  /** The path inside the resource, such as `spec.executor.memory`. */
  field?: string;
}

export type Severity = 'error' | 'warning' | 'advice';

export interface Finding {
  rule: string;
  severity: Severity;
  message: string;
  source: Source;
}

export type FieldPath = readonly (string | number)[];

export interface Position {
  file: string;
  /** The line of the field's key, or of its nearest ancestor that exists. */
  line: number;
  /** For a literal block scalar: the line on which its text starts. */
  textLine?: number;
  /** For an unquoted scalar: its text as written, before YAML gave it a type. */
  written?: string;
}

/** A resource, with a way back to its manifest when it came from one. */
export interface Located<T> {
  object: T;
  locate?: (path: FieldPath) => Position;
}

/** For messages: `job.yaml:12`, or `SparkProfile/team spec.executor.memory`. */
export function describeSource({ layer, file, line, field }: Source): string {
  const place = file !== undefined && line !== undefined ? `${file}:${line}` : (field ?? file);
  return [layer, place].filter((part) => part !== undefined).join(' ');
}
