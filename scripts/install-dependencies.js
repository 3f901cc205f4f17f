// Plain JavaScript, because it runs before anything that could run TypeScript is installed.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

/** @type {(path: string) => { version: string, dependencies: object, devDependencies: object }} */
const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

const { dependencies, devDependencies } = readJson('package.json');
const isInstalled = Object.entries({ ...dependencies, ...devDependencies }).every(([name, version]) => {
  const manifest = `node_modules/${name}/package.json`;
  return existsSync(manifest) && readJson(manifest).version === version;
});

if (!isInstalled) {
  console.error('Installing dependencies…');
  execSync('npm ci --include=dev --ignore-scripts --dry-run=false --global=false', { stdio: ['ignore', 2, 2] });
}
