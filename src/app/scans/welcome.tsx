import type { JSX } from 'preact';

/** Lines of equal distance round a row of points. */
function Contours(): JSX.Element {
  const path = 'M95 125V75h55v50h45';
  return (
    <svg class="contours" viewBox="0 0 290 200" aria-hidden="true">
      {[132, 100, 68, 36].map((width) => (
        <path key={width} class="contour" d={path} stroke-width={width} />
      ))}
      <path class="points" d={path} />
    </svg>
  );
}

/** What the app is for, shown until there is a job. */
export function Welcome(): JSX.Element {
  return (
    <>
      <Contours />
      <h2>How far is it to the nearest surface?</h2>
      <p>
        isofront turns a laser scan into a distance field: a 3D grid that holds the answer for every place in
        and around the scan. Use it to check clearances or to plan paths.
      </p>
      <ol class="steps">
        <li>
          <strong>Open a scan</strong> Drop it on this page, or try the sample.
        </li>
        <li>
          <strong>Press Start</strong> The work is done here. Nothing is uploaded.
        </li>
        <li>
          <strong>Look and measure</strong> Click for a distance, see what fits through, download it.
        </li>
      </ol>
    </>
  );
}
