import type { JSX } from 'preact';
import type { RouteQuestion } from './route-question.ts';

const LIMITS = {
  ground:
    'Length and turning circle are not modelled. Ground that the scanner never saw is not drivable, but an obstacle that it missed is not known.',
  air: 'Space that the scanner never saw counts as free. Check that the route does not pass through a wall or floor that the scan missed.',
};

/** What a route does not vouch for. */
export function RouteLimits({ way }: Pick<RouteQuestion, 'way'>): JSX.Element {
  return <p class="message warning">{LIMITS[way]}</p>;
}
