const forbid = (name, from, to) => ({ name, severity: 'error', from: { path: from }, to });
const layers = (names) => ({ path: `^src/(${names})/` });

module.exports = {
  forbidden: [
    forbid('core-stands-alone', '^src/core/', layers('algorithms|compute|domains|runner|studio|cli')),
    forbid('shared-code-knows-no-domain', '^src/(algorithms|compute)/', layers('domains|runner|studio|cli')),
    forbid('domains-know-no-runner', '^src/domains/', layers('runner|studio|cli')),
    forbid('domains-are-independent', '^src/domains/([^/]+)/', { path: '^src/domains/', pathNot: '^src/domains/$1/' }),
    forbid('runner-knows-no-front-end', '^src/runner/', layers('studio|cli')),
    forbid('runner-uses-the-registry', '^src/runner/', { path: '^src/domains/[^/]+/' }),
    forbid('studio-uses-the-runner', '^src/studio/', layers('domains|algorithms|compute|cli')),
    forbid('cli-uses-the-runner', '^src/cli/', layers('domains|algorithms|compute|studio')),
    forbid('node-only-in-the-cli', '^src/(?!cli/)', { dependencyTypes: ['core'] }),
    forbid('evaluators-share-nothing-with-engines', '/evaluate\\.ts$', { path: '/engines/' }),
    forbid('no-cycles', '^src/', { circular: true, viaOnly: { dependencyTypesNot: ['dynamic-import'] } }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
  },
};
