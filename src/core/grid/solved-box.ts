import type { CloudInfo } from '../cloud.ts';
import type { Box } from './grid.ts';

/** The box round a cloud in the coordinates of its job: projected from degrees, or with its heights converted. */
export function solvedBox(cloud: Pick<CloudInfo, 'min' | 'max' | 'local' | 'converted'>): Box {
  return cloud.local ?? cloud.converted ?? cloud;
}
