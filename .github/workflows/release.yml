# While changesets are pending, this keeps a pull request that applies them. Merging that publishes.
name: Release

on:
  push:
    branches: [main]

permissions: {}

concurrency: release

jobs:
  ci:
    uses: ./.github/workflows/ci.yml
    permissions:
      contents: read

  release:
    needs: ci
    runs-on: ubuntu-latest
    timeout-minutes: 20
    permissions:
      contents: write # the version branch, tags and releases
      pull-requests: write # the version pull request
      id-token: write # provenance
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      # Changesets publishes by calling pnpm. Its version comes from package.json.
      - uses: pnpm/action-setup@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: pnpm install --frozen-lockfile
      - uses: changesets/action@v1
        with:
          version: pnpm exec changeset version
          publish: pnpm run release
          title: Version the packages
          commit: Version the packages
        env:
          GITHUB_TOKEN: ${{ secrets.GITHUB_TOKEN }}
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
          NPM_CONFIG_PROVENANCE: "true"
