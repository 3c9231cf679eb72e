export type { Field } from './client/field.ts';
export type { Job } from './client/job.ts';
export type { PointSource } from './client/points.ts';
export {
  createService,
  type BenchmarkSpec,
  type DeviceCheckSpec,
  type DistanceSpec,
  type HeadroomSpec,
  type JobSpec,
  type MeshSpec,
  type RouteSpec,
  type Service,
  type ServiceOptions,
  type TravelTimeSpec,
} from './client/service.ts';
export type { Mesh, Route } from './client/shapes.ts';
export type { View } from './client/view/view.ts';
export type { VolumeSource } from './client/volume.ts';
export type { BenchmarkResult } from './core/job/benchmark.ts';
export type { CloudInfo, Columns } from './core/cloud.ts';
export { mergeDeviceReports } from './core/device/merge.ts';
export type { MergedReports, MergeOptions } from './core/device/check.ts';
export type { DeviceReport } from './core/device/verdict.ts';
export { IsofrontError, type Bottleneck, type ErrorCode, type ErrorRecord } from './core/errors.ts';
export { estimateField, type FieldEstimate } from './core/field/estimate.ts';
export type { ExportOptions, FieldFormat } from './core/field/export-options.ts';
export type { LocalUpdate } from './core/field/field.ts';
export type { Box, Grid, Vec3 } from './core/grid/grid.ts';
export type { EngineName, JobInfo, JobState } from './core/job/job.ts';
export type { LocalFrame } from './core/grid/local-frame.ts';
export type { MeshFormat } from './core/mesh/mesh.ts';
export type { RouteFormat, Vehicle } from './core/job/route.ts';
export type {
  DistanceOptions,
  EngineChoice,
  InspectOptions,
  PointArrays,
  PointOptions,
  StoredPoints,
} from './core/job/spec.ts';
export type { ViewInfo, ViewLegend, ViewMarks, ViewOptions, ViewProbe, ViewSlice } from './core/view/view.ts';
