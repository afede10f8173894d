// Readies the packages for publishing from a GitHub workflow. Its changes are not meant to be committed.

import { ROOT } from '../support/workspace.ts';
import { linkToRepository } from './link-to-repository.ts';

const { GITHUB_SERVER_URL, GITHUB_REPOSITORY, GITHUB_SHA } = process.env;
if (GITHUB_SERVER_URL && GITHUB_REPOSITORY && GITHUB_SHA) {
  linkToRepository(ROOT, `${GITHUB_SERVER_URL}/${GITHUB_REPOSITORY}`, GITHUB_SHA);
} else {
  console.error('a release is made by .github/workflows/release.yml, which names the repository');
  process.exitCode = 2;
}
