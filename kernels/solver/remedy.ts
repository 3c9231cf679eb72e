// Checks the faces of settled bricks, four at a time. It changes no node.
import { UPDATE_NEAREST_POINT, VISIT_OFFERS, VISIT_SLOT, VISIT_WORDS } from '../build/constants';
import { heldIn } from './field';
import { claim, laneWord, OFFERS, setLaneWord, VISIT } from './lanes';
import { formOf } from './relax';
import { aimLane, tile } from './tile';
import { checkNearestPoint } from './update-nearest-point';
import { checkUpwind } from './update-upwind';

export function check(visits: usize, update: i32, tolerance: f32, wx: f32, wy: f32, wz: f32): void {
  for (;;) {
    for (let lane = 0; lane < 4; lane++) {
      const claimed = claim();
      const visit: usize = claimed < 0 ? 0 : visits + 4 * VISIT_WORDS * claimed;
      const slot = claimed < 0 ? 0 : load<i32>(visit, 4 * VISIT_SLOT);
      setLaneWord(VISIT, lane, i32(visit));
      aimLane(lane, slot, heldIn(slot), 0);
    }
    if (!v128.any_true(v128.load(tile, VISIT))) return;
    if (update === UPDATE_NEAREST_POINT) checkNearestPoint(tolerance);
    else checkUpwind(formOf(update, wx, wy, wz), tolerance, wx, wy, wz);
    for (let lane = 0; lane < 4; lane++) {
      const visit = usize(laneWord(VISIT, lane));
      if (visit === 0) continue;
      for (let face = 0; face < 6; face++)
        store<f32>(visit + 4 * face, load<f32>(tile + 16 * face + 4 * lane, OFFERS), 4 * VISIT_OFFERS);
    }
  }
}
