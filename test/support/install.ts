import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Where a private copy of a program goes. */
export const cached = (path) => fileURLToPath(new URL(`../../.cache/${path}`, import.meta.url));

export const succeeds = (command, ...args) => spawnSync(command, args, { stdio: 'ignore' }).status === 0;

/** The first of these programs that runs. */
export const findProgram = (...programs) => programs.find((program) => succeeds(program, '--version'));

export const apt = (...args) =>
  process.getuid?.() === 0 ? succeeds('apt-get', ...args) : succeeds('sudo', '-n', 'apt-get', ...args);

/** Tries to install Debian packages. The caller looks whether they are there. */
export function aptInstall(...packages) {
  apt('update');
  apt('install', '-y', '--no-install-recommends', ...packages);
}

/** Tries to unpack a Debian package into a folder. Unlike installing, that needs no root and starts no service. */
export function aptUnpack(name, folder) {
  mkdirSync(folder, { recursive: true });
  spawnSync('apt-get', ['download', name], { stdio: 'ignore', cwd: folder });
  for (const file of readdirSync(folder).filter((entry) => entry.endsWith('.deb'))) {
    succeeds('dpkg-deb', '--extract', join(folder, file), folder);
    rmSync(join(folder, file));
  }
}
