// Checks each way that the packages reach a user. It needs a build with types.

import { describe } from 'node:test';
import { testEachAlone } from './alone.ts';
import { testFromGit } from './from-git.ts';
import { testRelease } from './release.ts';
import { packAll, testTarballs } from './tarballs.ts';

const tarballs = await packAll();

describe('installing', { concurrency: 2 }, () => {
  describe('from git', { concurrency: 1 }, testFromGit);
  describe('from tarballs', { concurrency: 1 }, () => {
    testTarballs(tarballs);
    testEachAlone(tarballs);
    testRelease();
  });
});
