import type { JSX } from 'preact';
import { isFlat } from './view.ts';
import { IconButton } from '../controls/icon.tsx';

const TURN = ['Turn', 'Drag', 'One finger', 'Arrows'];

const OTHERS = [
  ['Move', 'Right-drag', 'Two fingers', 'Shift + arrows'],
  ['Zoom', 'Wheel', 'Pinch', '+ and −'],
  ['Fit', 'Double-click', 'Fit button', 'Home'],
  ['Read', 'Click', 'Tap', 'Enter'],
];

/** How to steer the picture, behind a button. */
export function PictureHelp(): JSX.Element {
  return (
    <>
      <IconButton icon="help" label="Help" opens="picture-help" />
      <div id="picture-help" class="popover" popover="auto">
        <h2>Getting around</h2>
        <table>
          <thead>
            <tr>
              {['To', 'Mouse', 'Touch', 'Keys'].map((heading) => (
                <th key={heading} scope="col">
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {(isFlat.value ? OTHERS : [TURN, ...OTHERS]).map(([aim, ...ways]) => (
              <tr key={aim}>
                <th scope="row">{aim}</th>
                {ways.map((way) => (
                  <td key={way}>{way}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
        <p class="hint">
          For the keys, Tab to the picture first. Enter reads the coordinates and the distance under the
          cross, and Escape clears them.
        </p>
      </div>
    </>
  );
}
