// The colour at a share of the legend, from 0 to 1. The colours come from src/core/view/colors.ts.
fn mapped_color(share: f32) -> vec3f {
  var stops = COLOR_MAP;
  let place = share * f32(COLOR_STOPS - 1u);
  let low = min(u32(place), COLOR_STOPS - 2u);
  return mix(stops[low], stops[low + 1u], place - f32(low));
}
