export const RESOURCE_TYPES = [
  'main_frame',
  'sub_frame',
  'xmlhttprequest',
  'script',
  'stylesheet',
  'image',
  'font',
  'media',
  'websocket',
  'object',
  'ping',
  'csp_report',
  'webtransport',
  'webbundle',
  'other',
] as const;

export type ResourceType = (typeof RESOURCE_TYPES)[number];

const FINER_TYPES = new Map<string, ResourceType>([
  ['beacon', 'ping'],
  ['imageset', 'image'],
  ['json', 'script'],
  ['object_subrequest', 'object'],
  ['xslt', 'stylesheet'],
  ['speculative', 'other'],
  ['web_manifest', 'other'],
  ['xml_dtd', 'other'],
]);

export function isResourceType(name: string): name is ResourceType {
  return (RESOURCE_TYPES as readonly string[]).includes(name);
}

/** The type that a webRequest type name belongs to, or undefined for a name that no browser uses. */
export function foldType(name: string): ResourceType | undefined {
  return isResourceType(name) ? name : FINER_TYPES.get(name);
}

/** Whether a type is one of those that a page loads by the hundred. */
export function isAsset(type: ResourceType): boolean {
  return type === 'script' || type === 'stylesheet' || type === 'image' || type === 'font';
}
