/** Lines of x, y and z: a floor 6 by 4, and a beam across it, 2.5 above x from 2.5 to 3.5. */
export function floorWithBeam(): string {
  let text = '';
  for (let i = 0; i <= 60; i++)
    for (let j = 0; j <= 40; j++)
      for (const z of Math.abs(i - 30) <= 5 ? [0, 2.5] : [0]) text += `${i / 10},${j / 10},${z}\n`;
  return text;
}
