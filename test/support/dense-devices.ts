// The per-device chain written out from its definition. A state is a word with a letter for each device:
// s susceptible, r recovering, o in the orbit, m immune.
import { exponential, solveLeft, times } from './dense.ts';

const countOf = (word, letter) => word.split(letter).length - 1;
const put = (word, k, letter) => word.slice(0, k) + letter + word.slice(k + 1);
const isInfected = (letter) => letter === 'r' || letter === 'o';

export function countsOf(word) {
  const [recovering, orbit] = [countOf(word, 'r'), countOf(word, 'o')];
  return { recovering, orbit, infected: recovering + orbit, immune: countOf(word, 'm') };
}

function force(model, word, k) {
  const { edges, weights, exposure } = model.network;
  const share = (node) => edges.filter((edge) => edge.includes(node)).length / word.length;
  const own = exposure?.find((entry) => entry.node === k)?.value ?? 1;
  let rate = (model.alpha * own * (model.alphaScaling === 'degree' ? share(k) : 1)) / word.length;
  for (const [at, [a, b]] of edges.entries()) {
    const l = a === k ? b : b === k ? a : -1;
    if (!isInfected(word[l])) continue;
    const scale = { sourceDegree: share(l), targetDegree: share(k) }[model.betaScaling] ?? 1;
    rate += model.beta * (weights?.[at] ?? 1) * scale;
  }
  return rate;
}

function movesOf(model, word) {
  const { c, mu, theta, gamma = 0, immunity = 0 } = model;
  const isFree = countOf(word, 'r') < c;
  return [...word].flatMap((letter, k) => {
    const recovery = { r: mu, o: gamma }[letter] ?? 0;
    return [
      [put(word, k, isFree ? 'r' : 'o'), letter === 's' ? force(model, word, k) : 0],
      [put(word, k, 'r'), letter === 'o' && isFree ? theta : 0],
      [put(word, k, 's'), recovery * (1 - immunity)],
      [put(word, k, 'm'), recovery * immunity],
    ].filter(([, rate]) => rate > 0);
  });
}

function evict(word, c) {
  const held = countOf(word, 'r');
  if (held <= c) return [[word, 1]];
  return [...word].flatMap((letter, k) =>
    letter === 'r' ? evict(put(word, k, 'o'), c).map(([after, p]) => [after, p / held]) : [],
  );
}

/** Stands for the limit, where no rate is below 1e-3. */
const FOREVER = 1e30;

/**
 * For an input of /solve or /passage whose `network.nodes` are 0, 1, …: at each of its ascending times, the distribution
 * `p` over `words`, and the running totals. With `until`, also the mean time, which is Infinity unless it is sure.
 */
export function denseDevices(input) {
  const { initial = {}, schedule = [], until } = input;
  const letters = [...(input.immunity ? 'srom' : 'sro')];
  const words = input.network.nodes.reduce((list) => list.flatMap((word) => letters.map((x) => word + x)), ['']);
  const places = new Map(words.map((word, k) => [word, k]));
  const stops = (word) => {
    const value = until && countsOf(word)[until.measure];
    return value >= until?.atLeast || value <= until?.atMost;
  };
  const generator = (model, isStop = stops) =>
    words.map((word, from) => {
      const row = new Float64Array(words.length);
      for (const [to, rate] of isStop(word) ? [] : movesOf(model, word)) {
        row[places.get(to)] += rate;
        row[from] -= rate;
      }
      return row;
    });

  let p = new Float64Array(words.length);
  if (initial.nodes) {
    p[places.get(initial.nodes.reduce((word, node, k) => put(word, node, k < input.c ? 'r' : 'o'), words[0]))] = 1;
  } else {
    for (const { recovering = 0, orbit = 0, probability = 1 } of initial.distribution ?? [initial]) {
      const alike = words.filter(
        (w) => countOf(w, 'r') === recovering && countOf(w, 'o') === orbit && !w.includes('m'),
      );
      for (const word of alike) p[places.get(word)] += probability / alike.length;
    }
  }
  if (initial.stationary) {
    const unstopped = generator(input, () => false);
    p = times(p, exponential(unstopped, FOREVER).P);
  }

  let [model, now, waited] = [input, 0, 0];
  const cumulative = { infections: 0, recoveries: 0, infectedTime: 0, orbitTime: 0 };
  const snapshots = [];
  for (const time of [...new Set([...input.times, ...schedule.map((change) => change.at)])].sort((a, b) => a - b)) {
    const { P, integral } = exponential(generator(model), time - now);
    for (const [k, spent] of times(p, integral).entries()) {
      const { recovering, orbit } = countsOf(words[k]);
      for (const [node, letter] of [...words[k]].entries()) {
        if (letter === 's') cumulative.infections += spent * force(model, words[k], node);
      }
      cumulative.recoveries += spent * (recovering * model.mu + orbit * (model.gamma ?? 0));
      cumulative.infectedTime += spent * (recovering + orbit);
      cumulative.orbitTime += spent * orbit;
      if (!stops(words[k])) waited += spent;
    }
    model = Object.assign({}, model, ...schedule.filter((change) => change.at === time));
    const before = times(p, P);
    [p, now] = [new Float64Array(words.length), time];
    for (const [k, word] of words.entries()) {
      for (const [after, share] of stops(word) ? [[word, 1]] : evict(word, model.c)) {
        p[places.get(after)] += share * before[k];
      }
    }
    if (!input.times.includes(time)) continue;
    const held = p;
    const mean = (value) => words.reduce((sum, word, k) => sum + held[k] * Number(value(word)), 0);
    const risks = input.network.nodes.map((node) => mean((word) => isInfected(word[node])));
    snapshots.push({ c: model.c, mean, risks, reached: mean(stops), cumulative: { ...cumulative } });
  }
  if (!until) return { snapshots };

  const Q = generator(model);
  const fate = exponential(Q, FOREVER).P.map((row) => row.reduce((sum, x, k) => sum + (stops(words[k]) ? 0 : x), 0));
  if (p.some((x, k) => x > 0 && fate[k] > 0)) return { snapshots, meanTime: Infinity };
  const live = [...words.keys()].filter((k) => !stops(words[k]) && fate[k] === 0);
  const block = live.map((from) => live.map((to) => -Q[from][to]));
  const source = live.map((k) => p[k]);
  return { snapshots, meanTime: solveLeft(block, source).reduce((sum, x) => sum + x, waited) };
}
