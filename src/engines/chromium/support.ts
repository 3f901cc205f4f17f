import { APPENDABLE } from '../../rules/appendable.ts';
import { commonCaveats } from '../../rules/caveats.ts';
import type { Edit, PreparedRule } from '../../rules/model.ts';
import { fillTemplate, placeholdersOf, type Stamp } from '../../rules/template.ts';
import { Refusal, type Text, text } from '../../rules/text.ts';

/** The network stack adds these after extensions have had their turn. */
const UNREMOVABLE = ['host', 'connection', 'content-length', 'priority'];

export function checkSupport({ request, response }: PreparedRule): void {
  for (const { part, name, template, value } of [...request, ...response]) {
    if (part) throw new Refusal('noPart', name);
    const perRequest = template && placeholdersOf(value).find((found) => found !== 'uuid' && found !== 'timestamp');
    if (perRequest) throw new Refusal('noTemplate', perRequest);
  }
  for (const { op, key, name } of request) {
    if (op === 'append' && !APPENDABLE.has(key)) throw new Refusal('noAppend', name);
    if (op === 'remove' && UNREMOVABLE.includes(key)) throw new Refusal('noRemove', name);
  }
}

export function hasTemplates({ request, response }: PreparedRule): boolean {
  return request.some(({ template }) => template) || response.some(({ template }) => template);
}

export function withFixedTemplates<Rule extends PreparedRule>(rule: Rule, stamp: Stamp): Rule {
  const fix = ({ template, ...edit }: Edit): Edit =>
    template ? { ...edit, value: fillTemplate(edit.value, stamp, String) } : edit;
  return { ...rule, request: rule.request.map(fix), response: rule.response.map(fix) };
}

export function caveatsOf(rule: PreparedRule): Text[] {
  const caveats = commonCaveats(rule);
  for (const { key, name, op } of rule.request) {
    if (key === 'host' || key === 'connection') caveats.push(text('caveatHttp2', name));
    if (op === 'remove' && /^(?:if-none-match|if-modified-since|cache-control)$/.test(key)) {
      caveats.push(text('caveatCacheAdds', name));
    }
  }
  for (const { key, name } of rule.response) {
    if (/^(?:cache-control|expires|etag|last-modified|vary)$/.test(key)) caveats.push(text('caveatCache', name));
    if (/^content-(?:encoding|length)$/.test(key)) caveats.push(text('caveatBody', name));
  }
  if (hasTemplates(rule)) caveats.push(text('caveatTemplate'));
  return caveats;
}
