import { spawnSync } from 'node:child_process';

export const succeeds = (command, ...args) => spawnSync(command, args, { stdio: 'ignore' }).status === 0;

/** Tries to install Debian packages. The caller looks whether they are there. */
export function aptInstall(...packages) {
  const apt = (...args) =>
    process.getuid?.() === 0 ? succeeds('apt-get', ...args) : succeeds('sudo', '-n', 'apt-get', ...args);
  apt('update');
  apt('install', '-y', '--no-install-recommends', ...packages);
}
