import type { JSX } from 'preact';

/** Terms, each with its value beside it. */
export function Facts({ facts }: { facts: string[][] }): JSX.Element {
  return (
    <dl class="facts">
      {facts.map(([term, value]) => (
        <div key={term}>
          <dt>{term}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
