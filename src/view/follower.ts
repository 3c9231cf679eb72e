import { toErrorRecord, type ErrorRecord } from '../core/errors.ts';
import { hasSurface } from '../core/view/field.ts';
import type { JobRecord } from '../storage/schema.ts';
import type { JobSource, ResultSource } from './job-source.ts';
import type { FieldFeed, ShownField } from './field/feed.ts';
import { MapFollower } from './map-follower.ts';
import type { PointFeed, ShownPoints } from './points/feed.ts';
import type { ViewScene } from './scene.ts';

/** Milliseconds in which a page may answer the end of a job by hiding its points. */
const PAGE_ANSWER = 250;

/** Where a view gets what it draws. */
export interface ViewFeeds {
  jobStore: Pick<JobSource, 'record' | 'listen'>;
  display: FieldFeed;
  points: Pick<PointFeed, 'watch'>;
  results: ResultSource;
}

/** Keeps a scene's field and points those of one job, or of the job whose field it is made from. */
export class JobFollower {
  jobId?: string;
  readonly #feeds: ViewFeeds;
  readonly #scene: ViewScene;
  readonly #onChange: () => void;
  readonly #map: MapFollower;
  /** The job whose field and points are watched. */
  #sourceId?: string;
  #unlisten?: () => void;
  #fieldError?: ErrorRecord;
  #pointError?: ErrorRecord;
  #unwatchField?: () => void;
  #unwatchPoints?: () => void;
  /** Asks for more than a preview of the points. */
  #wantAllPoints?: () => void;

  constructor(feeds: ViewFeeds, scene: ViewScene, onChange: () => void) {
    this.#feeds = feeds;
    this.#scene = scene;
    this.#onChange = onChange;
    this.#map = new MapFollower(feeds.results, scene, onChange);
  }

  /** Why something that the scene asks for is missing. */
  get error(): ErrorRecord | undefined {
    return this.#fieldError ?? this.#map.error ?? (this.#wantsPoints ? this.#pointError : undefined);
  }

  /** True if the scene asks for points that have yet to come. */
  get awaitsPoints(): boolean {
    const { field, points } = this.#scene;
    return this.#wantsPoints && !points && !this.#pointError && !!field && hasSurface(field.header);
  }

  /** True if the job has no field yet, and is on its way to one. */
  get awaitsField(): boolean {
    const state = this.#sourceId && this.#feeds.jobStore.record(this.#sourceId)?.state;
    // Points without a record are those of a job that reads while it is being stored.
    const isArriving = state === undefined && this.#scene.points !== undefined;
    return !this.#scene.field && (isArriving || state === 'queued' || state === 'running');
  }

  get awaitsMap(): boolean {
    return this.#map.awaitsMap;
  }

  /** True if following this job would only lay a map on the scan that is shown, or take one off. */
  swapsMap(jobId: string | undefined): boolean {
    const hasMap = [jobId, this.jobId].some((id) => this.#recordOf(id)?.options.kind === 'headroom');
    return hasMap && jobId !== this.jobId && this.#sourceOf(jobId) === this.#sourceId;
  }

  follow(jobId: string | undefined): void {
    const sharesField = jobId !== this.jobId && this.#sourceOf(jobId) === this.#sourceId;
    this.jobId = jobId;
    this.#unlisten?.();
    let awaitedField: boolean | undefined;
    // The job's record may come later, or go. If the job stops, its points may be all that there will be.
    this.#unlisten =
      jobId === undefined
        ? undefined
        : this.#feeds.jobStore.listen(({ type }) => {
            if (type !== 'jobs') return;
            this.#map.follow(this.#recordOf(jobId));
            if (this.#sourceOf(jobId) !== this.#sourceId) this.#watchSource();
            else if (!this.#scene.field && this.awaitsField !== awaitedField) this.#onChange();
            awaitedField = this.awaitsField;
            if (this.#wantsPoints) setTimeout(() => this.#askForAllPoints(), PAGE_ANSWER);
          });
    this.#map.follow(this.#recordOf(jobId));
    if (sharesField) this.#onChange();
    else this.#watchSource();
  }

  #recordOf(jobId: string | undefined): JobRecord | undefined {
    return jobId === undefined ? undefined : this.#feeds.jobStore.record(jobId);
  }

  #sourceOf(jobId: string | undefined): string | undefined {
    const options = this.#recordOf(jobId)?.options;
    return options && 'field' in options ? options.field : jobId;
  }

  #watchSource(): void {
    this.#unwatchField?.();
    this.#unwatchPoints?.();
    this.#unwatchField = this.#unwatchPoints = this.#pointError = this.#scene.points = undefined;
    const sourceId = (this.#sourceId = this.#sourceOf(this.jobId));
    const receive = (field: ShownField | undefined, error?: ErrorRecord): void => {
      [this.#scene.field, this.#fieldError] = [field, error];
      this.#onChange();
    };
    receive(undefined);
    if (sourceId === undefined) return;
    this.#unwatchField = this.#feeds.display.watch(sourceId, receive, (thrown) =>
      receive(undefined, toErrorRecord(thrown)),
    );
    this.followPoints();
  }

  /** Points are read when they are first asked for, and kept while the job is followed. */
  followPoints(): void {
    if (this.#sourceId === undefined || !this.#wantsPoints) return;
    const receive = (points: ShownPoints | undefined, error?: ErrorRecord): void => {
      [this.#scene.points, this.#pointError] = [points, error];
      if (this.#wantsPoints) this.#onChange();
    };
    this.#unwatchPoints ??= this.#feeds.points.watch(
      this.#sourceId,
      receive,
      (thrown) => receive(undefined, toErrorRecord(thrown)),
      new Promise((resolve) => (this.#wantAllPoints = resolve)),
    );
    this.#askForAllPoints();
  }

  #askForAllPoints(): void {
    const state = this.#recordOf(this.#sourceId)?.state;
    if (this.#wantsPoints && state !== undefined && state !== 'running') this.#wantAllPoints?.();
  }

  get #wantsPoints(): boolean {
    return this.#scene.options.points && !this.#scene.flat;
  }
}
