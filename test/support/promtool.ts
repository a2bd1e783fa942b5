import { apt, aptUnpack, cached, findProgram } from './install.ts';

const findPromtool = () => findProgram('promtool', cached('promtool/usr/bin/promtool'));

/** Debian 12 has it in the package prometheus, and later releases in one of its own. */
function download() {
  for (const name of ['promtool', 'prometheus']) if (!findPromtool()) aptUnpack(name, cached('promtool'));
  return findPromtool();
}

export function obtainPromtool() {
  const found = download() ?? (apt('update') && download());
  if (found) return found;
  throw new Error(
    'The tests need promtool, and apt-get could not download it. ' +
      'Put it on PATH, for example with `brew install prometheus`, or from a release of Prometheus.',
  );
}
