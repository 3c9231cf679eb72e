import { toErrorRecord, type ErrorRecord } from '../core/errors.ts';
import { hasSurface } from '../core/view-field.ts';
import type { FieldFeed, ShownField } from './field-feed.ts';
import type { PointFeed, ShownPoints } from './point-feed.ts';
import type { ViewScene } from './view-scene.ts';

/** Where a view gets what it draws. */
export interface ViewFeeds {
  display: FieldFeed;
  points: Pick<PointFeed, 'watch'>;
}

/** Keeps a scene's field and points those of one job. */
export class JobFollower {
  jobId?: string;
  readonly #feeds: ViewFeeds;
  readonly #scene: ViewScene;
  readonly #onChange: () => void;
  #fieldError?: ErrorRecord;
  #pointError?: ErrorRecord;
  #unwatchField?: () => void;
  #unwatchPoints?: () => void;

  constructor(feeds: ViewFeeds, scene: ViewScene, onChange: () => void) {
    this.#feeds = feeds;
    this.#scene = scene;
    this.#onChange = onChange;
  }

  /** Why something that the scene asks for is missing. */
  get error(): ErrorRecord | undefined {
    return this.#fieldError ?? (this.#wantsPoints ? this.#pointError : undefined);
  }

  /** True if the scene asks for points that have yet to come. */
  get awaitsPoints(): boolean {
    const { field, points } = this.#scene;
    return this.#wantsPoints && !points && !this.#pointError && !!field && hasSurface(field.header);
  }

  follow(jobId: string | undefined): void {
    this.#unwatchField?.();
    this.#unwatchPoints?.();
    this.#unwatchField = this.#unwatchPoints = this.#pointError = this.#scene.points = undefined;
    this.jobId = jobId;
    const receive = (field: ShownField | undefined, error?: ErrorRecord): void => {
      [this.#scene.field, this.#fieldError] = [field, error];
      this.#onChange();
    };
    receive(undefined);
    if (jobId === undefined) return;
    this.#unwatchField = this.#feeds.display.watch(jobId, receive, (thrown) =>
      receive(undefined, toErrorRecord(thrown)),
    );
    this.followPoints();
  }

  /** Points are read when they are first asked for, and kept while the job is followed. */
  followPoints(): void {
    if (this.jobId === undefined || !this.#wantsPoints) return;
    const receive = (points: ShownPoints | undefined, error?: ErrorRecord): void => {
      [this.#scene.points, this.#pointError] = [points, error];
      if (this.#wantsPoints) this.#onChange();
    };
    this.#unwatchPoints ??= this.#feeds.points.watch(this.jobId, receive, (thrown) =>
      receive(undefined, toErrorRecord(thrown)),
    );
  }

  get #wantsPoints(): boolean {
    return this.#scene.options.points && !this.#scene.flat;
  }
}
