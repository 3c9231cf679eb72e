import type { JSX } from 'preact';

/** Terms, each with its value beside it. */
export function Facts({
  facts,
  look = 'facts',
}: {
  facts: string[][];
  look?: 'facts' | 'plan';
}): JSX.Element {
  return (
    <dl class={look}>
      {facts.map(([term, value]) => (
        <div key={term}>
          <dt>{term}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
