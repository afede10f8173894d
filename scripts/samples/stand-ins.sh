# Shell samples run with these in place of npm and npx, which would need the registry, or would start
# the very tests that are running. `npm run test:install` covers installing, and CI runs the scripts.

npm() {
  case "$1" in
    install)
      for name in "${@:2}"; do
        [[ $name == @lanewise/* && -f $LANEWISE_ROOT/packages/${name#@lanewise/}/package.json ]] ||
          { echo "$name is not one of the packages" && return 1; }
      done
      ;;
    start | test) has_script "$1" ;;
    run) has_script "$2" "$([[ ${3-} == --prefix ]] && echo "$4")" ;;
    *) echo "there is no stand-in for npm $1" && return 1 ;;
  esac
}

has_script() {
  grep -q "^    \"$1\": " "$LANEWISE_ROOT/${2-}/package.json" || { echo "there is no script $1" && return 1; }
}

npx() {
  if [[ $1 == vitest ]]; then
    ls -d "$LANEWISE_ROOT/${*: -1}"
  else
    "$@"
  fi
}
