/** The share of a screenshot, a PNG in base 64, in which the canvas's magenta background is hidden. */
export async function pictureCover(png: string): Promise<number> {
  const image = await createImageBitmap(await (await fetch(`data:image/png;base64,${png}`)).blob());
  const context = new OffscreenCanvas(image.width, image.height).getContext('2d')!;
  context.drawImage(image, 0, 0);
  const { data } = context.getImageData(0, 0, image.width, image.height);
  let covered = 0;
  for (let at = 0; at < data.length; at += 4)
    if (Math.min(data[at], data[at + 2]) - data[at + 1] < 100) covered++;
  return covered / (image.width * image.height);
}
