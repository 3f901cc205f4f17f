import { mkdir, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import project from '../package.json' with { type: 'json' };
import { builtExtensionPath, type Files, readFiles, zipFiles } from '../src/node/extension-files.ts';

// All that `npm run build` reads. The list is explicit so that an archive can be made from an archive, without git.
const SOURCE_FOLDERS = ['_locales', 'public', 'scripts', 'src', 'docs'];
const SOURCE_FILES = [
  'LICENSE',
  'README.md',
  'manifest.json',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'tsconfig.types.json',
  'vite.config.ts',
];

async function readSources(): Promise<Files> {
  const files: Files = new Map();
  for (const name of SOURCE_FILES) files.set(name, await readFile(name));
  for (const folder of SOURCE_FOLDERS) {
    for (const [name, content] of await readFiles(folder)) files.set(`${folder}/${name}`, content);
  }
  return files;
}

await mkdir('release', { recursive: true });
for (const name of await readdir('release')) if (name.endsWith('.zip')) await rm(`release/${name}`);
const archives = {
  chrome: await readFiles(builtExtensionPath('chromium')),
  firefox: await readFiles(builtExtensionPath('firefox')),
  source: await readSources(),
};
for (const [name, files] of Object.entries(archives)) {
  const path = `release/headertap-${project.version}-${name}.zip`;
  await writeFile(path, zipFiles(files));
  console.log(path);
}
