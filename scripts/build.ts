import { execFileSync } from 'node:child_process';
import { chmod, readFile, rm, writeFile } from 'node:fs/promises';
import { build } from 'vite';

async function buildNodePackage(): Promise<void> {
  await build({
    configFile: false,
    logLevel: 'warn',
    publicDir: false,
    build: {
      ssr: true,
      outDir: 'dist/node',
      target: 'node20',
      rolldownOptions: {
        input: { index: 'src/node/index.ts', cli: 'src/node/cli/main.ts' },
        output: { chunkFileNames: 'shared.js' },
      },
    },
  });
  await chmod('dist/node/cli.js', 0o755);
}

async function buildTypes(): Promise<void> {
  await rm('dist/types', { recursive: true, force: true });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json'], {
    stdio: 'inherit',
  });
  // Message keys are typed by a JSON import, which most users' compilers are not set up to follow.
  const path = 'dist/types/src/shared/text.d.ts';
  const declarations = await readFile(path, 'utf8');
  await writeFile(
    path,
    declarations.replace(/^import type english .*\n/m, '').replace('keyof typeof english', 'string'),
  );
}

const watch = process.argv.includes('--watch') ? {} : null;
for (const mode of ['chromium', 'firefox']) await build({ mode, build: { watch } });
if (watch) {
  console.log('Rebuilding dist/chromium and dist/firefox on every change. Reload the extension to see one.');
} else {
  await buildNodePackage();
  await buildTypes();
}
