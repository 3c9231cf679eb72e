// One update for each pixel that a subgroup touches (section 3.4). WGSL has no partition, so the pixels take
// turns, lowest first. Every lane stays in the loop until the last turn.
fn lower_together(pixel: u32, key: u32) {
  var waiting = pixel;
  if pixel != NO_PIXEL && is_hidden(pixel, key) { waiting = NO_PIXEL; }
  var wins = false;
  loop {
    let turn = subgroupMin(waiting);
    if turn == NO_PIXEL { break; }
    let is_mine = waiting == turn;
    let closest = subgroupMax(select(0u, key, is_mine));
    wins |= is_mine && key == closest;
    waiting = select(waiting, NO_PIXEL, is_mine);
  }
  if wins { atomicMax(&depths[pixel], key); }
}
