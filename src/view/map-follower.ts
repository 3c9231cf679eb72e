import { toErrorRecord, type ErrorRecord } from '../core/errors.ts';
import type { HeadroomMap } from '../core/job/headroom.ts';
import { surveyMap } from '../core/view/headroom.ts';
import type { JobRecord } from '../storage/schema.ts';
import type { ResultSource } from './job-source.ts';
import type { ViewScene } from './scene.ts';

/** Gives a scene the map of a headroom job, once that is done. */
export class MapFollower {
  /** Why the map could not be read. */
  error?: ErrorRecord;
  readonly #results: ResultSource;
  readonly #scene: ViewScene;
  readonly #onChange: () => void;
  /** The job whose map is shown, or is being made or read. */
  #wanted?: { id: string; isDone: boolean };

  constructor(results: ResultSource, scene: ViewScene, onChange: () => void) {
    this.#results = results;
    this.#scene = scene;
    this.#onChange = onChange;
  }

  /** True if a map is on its way. */
  get awaitsMap(): boolean {
    return !!this.#wanted && !this.#scene.map && !this.error;
  }

  /** Takes the followed job as it now stands, whatever its kind. */
  follow(record: JobRecord | undefined): void {
    const wanted =
      record?.options.kind === 'headroom' && ['queued', 'running', 'done'].includes(record.state)
        ? { id: record.id, isDone: record.state === 'done' }
        : undefined;
    if (wanted?.id === this.#wanted?.id && wanted?.isDone === this.#wanted?.isDone) return;
    this.#wanted = wanted;
    const receive = (map?: HeadroomMap, error?: ErrorRecord): void => {
      if (this.#wanted !== wanted) return;
      [this.#scene.map, this.error] = [map && surveyMap(map), error];
      this.#onChange();
    };
    receive();
    if (!wanted?.isDone) return;
    this.#results.data(wanted.id).then(
      (map) => receive(map as HeadroomMap),
      (thrown) => receive(undefined, toErrorRecord(thrown)),
    );
  }
}
