const forbid = (name, from, to) => ({ name, severity: 'error', from: { path: from }, to });
const folders = (names) => ({ path: `^src/(${names})/` });
const FRONT_ENDS = 'studio|cli|api';

module.exports = {
  forbidden: [
    forbid('core-stands-alone', '^src/core/', { path: '^src/(?!core/)' }),
    forbid(
      'shared-code-knows-no-domain',
      '^src/(formats|algorithms|compute)/',
      folders(`domains|runner|${FRONT_ENDS}`),
    ),
    forbid('algorithms-read-no-files', '^src/algorithms/', folders('formats')),
    forbid('compute-knows-no-format-or-algorithm', '^src/compute/', folders('formats|algorithms')),
    forbid('domains-know-no-runner', '^src/domains/', folders(`runner|${FRONT_ENDS}`)),
    forbid('domains-are-independent', '^src/domains/([^/]+)/', { path: '^src/domains/', pathNot: '^src/domains/$1/' }),
    forbid('runner-knows-no-front-end', '^src/runner/', folders(FRONT_ENDS)),
    forbid('runner-uses-the-registry', '^src/runner/', { path: '^src/domains/[^/]+/' }),
    forbid('front-ends-use-the-runner', `^src/(${FRONT_ENDS})/`, folders('domains|algorithms|compute')),
    forbid('front-ends-are-independent', `^src/(${FRONT_ENDS})/`, { ...folders(FRONT_ENDS), pathNot: '^src/$1/' }),
    forbid('node-stays-out-of-the-browser', '^src/(?!cli/|api/|runner/node/)', { dependencyTypes: ['core'] }),
    forbid('node-helpers-stay-out-of-the-browser', '^src/(?!cli/|api/|runner/node/)', folders('runner/node')),
    forbid('evaluators-share-nothing-with-engines', '/(evaluate\\.ts$|metrics/)', { path: '/engines/' }),
    forbid('no-cycles', '^src/', { circular: true }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
