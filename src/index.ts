export type { Field } from './client/field.ts';
export type { Job } from './client/job.ts';
export type { PointSource } from './client/points.ts';
export {
  createService,
  type BenchmarkSpec,
  type DeviceCheckSpec,
  type DistanceSpec,
  type JobSpec,
  type MeshSpec,
  type RouteSpec,
  type Service,
  type ServiceOptions,
  type TravelTimeSpec,
} from './client/service.ts';
export type { Mesh, Route } from './client/shapes.ts';
export type { View } from './client/view.ts';
export type { VolumeSource } from './client/volume.ts';
export type { BenchmarkResult } from './core/benchmark.ts';
export type { CloudInfo, Columns } from './core/cloud.ts';
export { mergeDeviceReports } from './core/device-check-merge.ts';
export type { MergedReports, MergeOptions } from './core/device-check.ts';
export type { DeviceReport } from './core/device-verdict.ts';
export { IsofrontError, type ErrorCode, type ErrorRecord } from './core/errors.ts';
export { estimateField, type FieldEstimate } from './core/estimate-field.ts';
export type { ExportOptions, FieldFormat } from './core/export-options.ts';
export type { LocalUpdate } from './core/field.ts';
export type { Box, Grid, Vec3 } from './core/grid.ts';
export type { EngineName, JobInfo, JobState } from './core/job.ts';
export type { LocalFrame } from './core/local-frame.ts';
export type { MeshFormat } from './core/mesh.ts';
export type { RouteFormat } from './core/route.ts';
export type { DistanceOptions, EngineChoice, PointArrays, PointOptions } from './core/spec.ts';
export type { ViewInfo, ViewLegend, ViewMarks, ViewOptions, ViewProbe, ViewSlice } from './core/view.ts';
