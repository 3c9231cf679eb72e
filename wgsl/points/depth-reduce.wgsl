// One update for a subgroup whose points share a pixel, or else one for each pair of lanes that do (section 3.3).
fn lower_together(pixel: u32, key: u32) {
  if subgroupAll(pixel == subgroupBroadcastFirst(pixel)) {
    let closest = subgroupMax(key);
    if subgroupElect() && pixel != NO_PIXEL { lower(pixel, closest); }
    return;
  }
  // A shuffle from an inactive lane is undefined, so lanes pair up only if every active one has its partner.
  let lanes = subgroupBallot(true);
  let are_paired = all(((lanes ^ (lanes >> vec4u(1u))) & vec4u(0x55555555u)) == vec4u());
  let partner = subgroupShuffleXor(vec2u(pixel, key), 1u);
  let is_beaten = are_paired && partner.x == pixel && partner.y > key;
  if pixel != NO_PIXEL && !is_beaten { lower(pixel, key); }
}
