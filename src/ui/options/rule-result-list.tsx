import type { JSX } from 'preact';

const MAX_SHOWN = 500;

export interface RuleResult {
  name: string;
  reason: string | null;
  pill?: { kind: string; label: string };
}

/** Rules by name, each with what became of it. */
export function RuleResultList({ title, outcomes }: { title: string; outcomes: RuleResult[] }): JSX.Element | null {
  if (outcomes.length === 0) return null;
  return (
    <section class="outcomes" aria-label={title}>
      <h3>
        {title} <span class="dim">{outcomes.length}</span>
      </h3>
      <ul>
        {outcomes.slice(0, MAX_SHOWN).map(({ name, reason, pill }, index) => (
          <li key={index}>
            {pill && <span class={`pill ${pill.kind}`}>{pill.label}</span>} {name} <span class="dim">{reason}</span>
          </li>
        ))}
        {outcomes.length > MAX_SHOWN && <li class="dim">… +{outcomes.length - MAX_SHOWN}</li>}
      </ul>
    </section>
  );
}
